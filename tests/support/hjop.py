"""Writes a station of ours as an hJOP configuration, so that the importer can be made to find it again."""

from random import Random


def write_configuration(folder, layout, table, seed=0):
    """Ids, and the order of routes and of their points, are shuffled. They give nothing away."""
    random, blocks, placing = Random(seed), {}, {"U": {}, "N": {}, "V": {}, "Uv": {}}
    names = [
        *layout.sections,
        *layout.points,
        *layout.signals,
        *layout.lines,
        *(f"{n} end" for n in layout.lines),
    ]
    ids = dict(zip(names, random.sample(range(1, 9000), len(names)), strict=True))
    for name, section in layout.sections.items():
        detector = {"RCS0": f"{ids[name] % 200 + 1}:1"} if section.detected else {}
        blocks[name] = {"typ": 9 if name in layout.line_at else 1} | detector
        placing["U"][name] = "0,,0"
    for name, point in layout.points.items():
        blocks[name] = {"typ": 0} | ({"spojka": ids[point.partners[0].point]} if point.partners else {})
        placing["V"][name] = ids[point.section]
    for name, signal in layout.signals.items():
        if signal.stops_shunting and (before := layout.section_beyond(signal.behind)):
            blocks[name] = {"typ": 3}
            placing["N"][name] = (
                f"{int(signal.kind == 'shunt')},{int(signal.ahead.side == 'left')},{ids[before]}"
            )
    for name, line in layout.lines.items():
        sections = ",".join(str(ids[section]) for section in line.sections)
        blocks[name] = {"typ": 5, "uvazkaA": ids[f"{name} end"], "uvazkaB": -1, "useky": sections}
        blocks[f"{name} end"], placing["Uv"][f"{name} end"] = {"typ": 6}, ""

    routes = []
    for route in random.sample(table.routes, len(table.routes)):
        on_line = layout.lines[route.line].sections[:1] if route.line else ()
        legs = random.sample(route.legs, len(route.legs))
        guards = {leg: step.section for step in route.steps for leg in step.flank if leg in route.flank}
        routes.append(
            {
                "nazev": f"{route.start} > {route.target}",
                "nav": ids[route.start],
                "typ": 1 if route.kind == "VC" else 2,
                "useky": ",".join(str(ids[name]) for name in dict.fromkeys([*route.sections, *on_line])),
                "vyhybky": "".join(f"({ids[point]},{'+-'.index(lies)})" for point, lies in legs),
                "odvraty": "".join(
                    f"({ids[p]},{'+-'.index(lies)},{ids[s]})" for (p, lies), s in guards.items()
                ),
                "rychNoDalsiN": f"({route.speed},{{.*}},{{.*}})",
            }
        )
    spnl = {"OR": {0: "{Zkouška},Zk,Zk,{}"}}
    spnl |= {
        kind: {ids[name]: f"{{Zk}},{rest}," for name, rest in rows.items()} for kind, rows in placing.items()
    }
    files = {
        "bloky.ini": {ids[name]: {"nazev": f"Zk {name}"} | keys for name, keys in blocks.items()},
        "JC.ini": dict(enumerate(routes)),
        "stanice.spnl": spnl,
    }
    (folder / "data").mkdir(parents=True)
    for name, entries in files.items():
        lines = (
            f"[{title}]\n" + "".join(f"{k}={v}\n" for k, v in keys.items()) for title, keys in entries.items()
        )
        (folder / "data" / name).write_text("\n".join(lines), encoding="utf-8-sig", newline="\r\n")
    return ids
