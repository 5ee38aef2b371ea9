from pathlib import Path

from docs.pictures import pictures

for name, text in pictures().items():
    Path(__file__).with_name(name).write_text(text, encoding="utf-8", newline="\n")
    print(name)
