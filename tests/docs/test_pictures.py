from illustrations import pictures
from stavedlo.station.files.shipped import ROOT


def test_the_pictures_show_what_the_product_does_now():
    stale = [
        name
        for name, text in pictures().items()
        if (ROOT / "docs/pictures" / name).read_text("utf-8") != text
    ]
    assert stale == [], "Make them again: python -m illustrations"
