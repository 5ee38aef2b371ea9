"""No test may be handed an image that its own station and its own rules would not give."""

from stavedlo.interlocking import build as building
from stavedlo.interlocking.build import build
from stavedlo.interlocking.compiler.image import image_of
from stavedlo.interlocking.logic.bits import FALSE
from stavedlo.interlocking.rules import release


def test_a_broken_rule_neither_gets_the_sound_image_nor_spoils_it(monkeypatch):
    sound = build("first").image
    with monkeypatch.context() as patch:
        patch.setattr(release, "_vacated", lambda section, station: FALSE)
        assert build("first").image != sound
    assert build("first").image == sound != build("first", {"etcs": True}).image


def test_a_shared_image_is_the_one_that_the_compiler_gives(monkeypatch):
    build("first")
    shared = build("first").image
    monkeypatch.setattr(building, "image_of", lambda circuit: b"anew" + image_of(circuit))
    assert build("first").image == b"anew" + shared
