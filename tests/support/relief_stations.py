"""Track plans that are awkward to draw."""

import json
from itertools import count
from random import Random

from campaigns.stations import layout_from


def plan(tracks, more="", *, diamonds="", slips="", name="Test"):
    """A layout in which whatever has a plus leg is a point, in a section of its own."""
    points = [token[:-1] for track in tracks for token in track.split() if token.endswith("+")]
    text = f"name = {json.dumps(name)}\netcs = true\ntracks = {json.dumps(tracks, ensure_ascii=False)}\n"
    for table, names in (("points", points), ("diamonds", diamonds.split()), ("slips", slips.split())):
        text += f"[{table}]\n" + "".join(f"'{each}' = {{ section = 'V{each}' }}\n" for each in names)
    return layout_from(text + more)


WITHOUT_BENDS = {
    "bare line": lambda: plan(["@A @B"]),
    "scissors": lambda: plan(
        [
            *("@A1 A L1> 1", "@A2 B L2> 2", "1+ 3+", "2+ 4+", "1- X 4-", "2- X 3-"),
            *("3 <S1 1K |", "4 <S2 2K |"),
        ],
        diamonds="X",
    ),
    "double junction": lambda: plan(
        [
            *("@A1 A L1> 1", "@A2 B L2> 2", "1+ <S1 1K @B1", "2+ X <S2 2K @B2"),
            *("1- X <S3 3K @C1", "2- <S4 4K @C2"),
        ],
        diamonds="X",
    ),
    "slips on a ladder": lambda: plan(
        [
            *("@A A1 L> 1", "1+ <S1 1K L1> B1 @B", "| 2aK Se1> D <S2 2K |", "1- D E <S6 6K |"),
            "| 4aK Se2> E <S4 4K |",
        ],
        "[relief]\nstraight = ['Ea-', 'Eb-']",
        slips="D E",
    ),
    "fan of sidings inside a loop": lambda: plan(
        [
            *("@A A1 L> 1", "1+ <S1 1K L1> 9+", "1- 2", "2+ <S2 2K L2> 9-", "2- 3", "3+ <Se1 4K |"),
            *("3- 4", "4+ <Se2 6K |", "4- <Se3 8K |", "9 <S B1 @B"),
        ]
    ),
    "strings written backwards": lambda: plan(["@A A1 L> 1", "| 1K S1> 1+", "1- <S2 2K |"]),
    "every signal": lambda: plan(
        ["@A A3 PrL> A2 OPrL> A1 L> <Se1 1K M1> Se2> 2K <M2 3K Vk1 |"],
        "[signals]\nPrL.kind = 'distant'\nOPrL.kind = 'repeater'\nM1.kind = 'marker'\nM2.kind = 'marker'\n"
        "[derailers]\nVk1 = { section = '3K', key_lock = 'EZ' }\n[sections]\n2K.detection = 'none'",
    ),
    "fixtures on points": lambda: plan(
        ["@A 1", "1+ 2+", "1- 2-", "2 @B"],
        "[crossings]\nP1.sections = ['V1', 'V2']\n[local_control]\nPSt.sections = ['V2']",
    ),
    "long names": lambda: plan(
        ["@Ústí_nad_Labem_západ 1TK_Ústí Vjezdové_L> Výhybka_1", "Výhybka_1+ <S 東京駅 |", "Výhybka_1- |"]
    ),
}
WITH_BENDS = {
    "plain oval": lambda: plan(["A L1> B L2> C L3> D L4> A"]),
    "smallest oval": lambda: plan(["A B A"]),
    "oval with one siding": lambda: plan(["1+ A L> B M> 1", "1- <Se1 3K |"]),
    "oval with a branch line": lambda: plan(["1+ <S1 1K L1> T1 T2 L> LK 1", "1- <S B1 @B"]),
    "oval with two stations": lambda: plan(
        [
            *("1+ <S1 1K L1> 2+", "1- <S2 2K L2> 2-", "2 <S T1 T2 BL> 3"),
            *("3+ <BS1 B1K BL1> 4+", "3- <BS2 B2K BL2> 4-", "4 <BS T3 T4 L> 1"),
        ]
    ),
    "double-track oval": lambda: plan(
        [
            *("1+ 3+", "2 4", "1- 2-", "4- 3-", "3 <S1 1K L1> A1 A2 1L> 1"),
            "4+ <S2 2K L2> B1 B2 2L> 2+",
        ]
    ),
    "figure of eight": lambda: plan(["A X B L> C X D M> A"], diamonds="X"),
    "reversing loop": lambda: plan(["@A A1 L> 1", "1+ <S1 1K 2K L2> 1-"]),
    "dog bone": lambda: plan(["1 <S T L> 2", "1+ <A1 A A2> 1-", "2+ <B1 B B2> 2-"]),
    "triangle": lambda: plan(["@A A1 L> 1", "1+ 1K 2+", "2 <S B1 @B", "1- 2K 3+", "2- 3K 3-", "3 <Se1 4K |"]),
    "separate pieces": lambda: plan(["@A A1 L> 1K |", "| 2K |", "C M> D N> C"]),
}


def tangle(seed, size=8):
    """Points, diamonds and slips whose ends are joined at random, with no thought for the plane."""
    random, numbers = Random(seed), count(1)
    ends = [f"p{point}{leg}" for point in range(random.randint(1, size)) for leg in ("", "+", "-")]
    ends += [random.choice(["|", f"@Z{line}"]) for line in range(random.randrange(size))]
    ends += ["|"] * (len(ends) % 2)
    random.shuffle(ends)

    def inline():
        choices = [[], [], [], ["{}K"], ["<S{}"], ["<S{}", "{}K", "L{}>"], ["{}K", "Sedlice{}>", "{}K"]]
        return [token.format(next(numbers)) for token in random.choice(choices)]

    tracks = [[one, *inline(), another] for one, another in zip(ends[::2], ends[1::2], strict=True)]
    crossed = {kind: [f"{kind}{each}" for each in range(random.randrange(size // 3 + 1))] for kind in "XD"}
    for name in 2 * (crossed["X"] + crossed["D"]):
        track = random.choice(tracks)
        track.insert(random.randrange(1, len(track)), name)
    return plan(list(map(" ".join, tracks)), diamonds=" ".join(crossed["X"]), slips=" ".join(crossed["D"]))
