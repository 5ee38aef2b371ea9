"""A random storage yard in a return loop: long chains of signals, and often one-way track."""

from random import Random

from campaigns.stations.toml_text import Table, toml_text


def random_yard(seed: int) -> str:
    random = Random(seed)
    tracks, berths, chain = random.randint(2, 4), random.randint(1, 3), random.randint(1, 4)
    is_one_way, has_a_throat_section = random.random() < 0.6, random.random() < 0.5
    run_in = " ".join(f"F{n}K B{n}>" for n in range(chain))
    strings = ["@Line T1 A> 1", f"1+ {run_in} in1", "out1 GK C> 1-"]
    sections: Table = {}
    for track in range(1, tracks + 1):
        names = [f"{track}{'abc'[berth]}K" for berth in range(berths)]
        body = " ".join(f"{name} L{name[:-1]}>" for name in names)
        point, leg = min(track, tracks - 1), "+" if track < tracks else "-"
        strings.append(f"in{point}{leg} {body} out{point}{leg}")
        sections |= {name: {"one_way": "right"} for name in names if is_one_way}
    for point in range(1, tracks - 1):
        strings += [f"in{point}- in{point + 1}", f"out{point + 1} out{point}-"]
    points: Table = {"1": {"section": "V1"}}
    for side in ("in", "out"):
        own = (f"V{side}{'' if has_a_throat_section else point}" for point in range(1, tracks))
        points |= {f"{side}{point}": {"section": section} for point, section in enumerate(own, 1)}
    detection = random.choice(["KO", "PCN"])
    keys: Table = {"format": 1, "name": f"Yard {seed}", "detection": detection, "tracks": strings}
    return toml_text(keys | {"points": points, "sections": sections})
