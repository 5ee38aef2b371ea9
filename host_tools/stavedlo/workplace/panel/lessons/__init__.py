"""Lessons: each step says what to do, waits for the pupil, and explains what happened."""
