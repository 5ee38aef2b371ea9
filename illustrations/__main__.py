from illustrations import pictures
from stavedlo.station.files.shipped import ROOT

for name, text in pictures().items():
    (ROOT / "docs/pictures" / name).write_text(text, encoding="utf-8", newline="\n")
    print(name)
