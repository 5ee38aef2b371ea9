"""Proves an image safe for its track plan. docs/safety.md says what that means; `prover` leads through it."""
