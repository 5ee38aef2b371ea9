import random
import re
from pathlib import Path

import pytest

from stavedlo.station.files.problems import BadInput
from stavedlo.workplace.editor import edits
from stavedlo.workplace.editor.draft import Draft
from stavedlo.workplace.editor.edits import Edit, apply
from stavedlo.workplace.editor.review import review
from stavedlo.workplace.editor.source import Source
from stavedlo.workplace.editor.templates import templates
from stavedlo.workplace.editor.tracks import Refusal
from support.stations import shipped_text

STARTS = {each["key"]: each["text"] for each in templates(Path("doma.toml"))}
LOOP = STARTS["passing_loop"]


def after(text, *steps):
    """A step is a verb, an element, and then a side or a target or both."""
    for step in steps:
        verb, name, *rest = step.split()
        side = rest.pop(0) if rest[:1] in (["left"], ["right"]) else "right"
        text, _ = apply(text, Edit(verb=verb, name=name, side=side, facing=side, target="".join(rest)))
    return text


def tracks(text):
    return Source(text).get("tracks")


def problems(text):
    return [problem["text"]["EN"] for problem in review(text, "")["problems"]]


@pytest.mark.parametrize("start", STARTS)
def test_a_template_grows_to_four_tracks_without_a_warning_and_shrinks_back(start):
    text = STARTS[start]
    assert problems(text) == [] and 'name = "Doma"' in text
    grown = after(text, *(["track 1K"] if start == "halt" else []), "track 1K", "track 2K")
    assert problems(grown) == [] and {"1K", "2K", "3K", "4K", "S4"} <= set(edits.kinds(Draft(grown)))
    shrunk = after(
        grown, "delete_track 4K", "delete_track 3K", *(["delete_track 2K"] if start == "halt" else [])
    )
    assert shrunk == text


@pytest.mark.parametrize(
    ("step", "new", "undoing"),
    [
        ("siding 2K right", "3- <Se1 4K |", "delete_track 4K"),
        ("siding 2K left", "| 4K Se1> 3-", "delete 3"),
        ("point SK right", "3- 3K |", "delete 3"),
        ("crossover 1K left 2K", "4- 3-", "delete_crossover 4"),
        ("section W1 left", "@West W2 W1 L> LK 1", "delete W2"),
        ("shunt LK right", "@West W1 L> LK Se1> 1", "delete Se1"),
        ("main LK left", "@West W1 L> <S3 LK 1", "delete S3"),
        ("derailer 2K left", "1- <S2 Vk1 2K L2> 2-", "delete Vk1"),
    ],
)
def test_what_is_added_is_sound_and_deleting_it_leaves_no_trace(step, new, undoing):
    added = after(LOOP, step)
    assert new in tracks(added) and review(added, "")["counts"]
    assert after(added, undoing) == LOOP


def test_a_dead_end_leads_on_to_a_line_or_into_another_track():
    through = after(STARTS["terminus"], "line 1K right", "link 2K right 1K", "main 1K right", "main 2K right")
    assert {"1+ <S1 1K L1> 2+", "1- <S2 2K L2> 2-", "2 SK <S E1 @East"} <= set(tracks(through))
    assert problems(through) == []


def test_deleting_a_point_leaves_its_branch_as_a_dead_end():
    assert tracks(after(LOOP, "delete 2")) == [
        "@West W1 L> LK 1",
        "1+ <S1 1K L1> SK <S E1 @East",
        "1- <S2 2K L2> |",
    ]


def test_an_oval_closes_without_points_and_opens_again_at_any_section():
    plain = after(STARTS["oval"], "delete_track 2K")
    (ring,) = tracks(plain)
    assert problems(plain) == [] and ring.split()[0] == ring.split()[-1] == "SK"
    assert problems(after(plain, "track 1K")) == []
    assert " <Se1 SK <S " in tracks(after(plain, "shunt SK right"))[0]


def test_left_is_as_drawn_also_on_the_far_side_of_an_oval():
    assert "2 SK <S T1 T3 T2 L> LK 1" in tracks(after(STARTS["oval"], "section T1 left"))


def test_a_new_name_is_followed_through_every_key():
    text = shipped_text("lhota") + '\n[routes]\n"VC L 1K" = { needs = ["Vk1+", "EZ1"], drops_at = "V1" }\n'
    counts = review(text, "")["counts"]
    for old in ("L", "1K", "1", "Vk1", "EZ1", "DSa", "Jih", "LK", "PSt1", "P1", "7", "8K"):
        text = after(text, f"rename {old} {'91' if old == '1' else 'Ž' + old}")
    assert review(text, "")["counts"] == counts
    assert '"VC ŽL Ž1K" = { needs = ["ŽVk1+", "ŽEZ1"], drops_at = "V91" }' in text
    assert 'holds = ["ŽDSaa-", "ŽDSab-"]' in text and '[local_control."ŽPSt1"]' in text


def test_a_name_that_is_also_a_keyword_is_told_from_it():
    text = after(shipped_text("lhota"), "rename 6K red", "rename 7K kind", "rename red A", "rename kind B")
    assert text == shipped_text("lhota").replace(" 6K ", " A ").replace(" 7K ", " B ")


def test_new_track_joins_the_power_district_in_which_it_is_added():
    text = after(shipped_text("boosted"), "siding SK left")
    assert 'B2 = { sections = ["V2", "SK", "E1", "3K", "V3"] }' in text
    assert after(text, "delete_track 3K") == shipped_text("boosted")


def test_what_spoke_of_a_deleted_element_goes_with_it():
    text = after(shipped_text("fouling"), "delete_crossover 2")
    assert review(text, "")["counts"] and "[[fouling]]" not in text and "holds" not in text
    assert 'sections = ["2K", "4K"]' in text


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        ("rename 1K 2k", "name_taken"),
        ("rename 1K a|b", "bad_name"),
        ("rename 1K", "bad_name"),
        ("main 1K right", "has_signal"),
        ("crossover LK right W1", "same_track"),
        ("crossover 1K right L", "no_target"),
        ("delete_track LK", "not_offered"),
        ("line 1K right", "not_offered"),
        ("delete nothing", "not_offered"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_reason(step, reason):
    with pytest.raises(Refusal, match=reason):
        after(LOOP, step)


def test_a_setting_is_written_checked_and_taken_back():
    def setting(text, name, key, value):
        return apply(text, Edit(verb="set", name=name, key=key.split("."), value=value))[0]

    text = setting(setting(LOOP, "L", "lamps", ["red", "yellow"]), "", "etcs", True)
    assert 'L = { lamps = ["red", "yellow"] }' in text and "speed = 80\netcs = true\n" in text
    assert setting(setting(text, "L", "lamps", None), "", "etcs", None) == LOOP
    with pytest.raises(BadInput, match="less than or equal to 180"):
        setting(LOOP, "", "timing.train_cancel", 181)


def test_a_key_that_nobody_knows_is_a_mistake_but_stays_and_stops_no_edit():
    text = LOOP.replace('"V1" }', '"V1", colour = "1K" }') + "\n[future]\n1K = 1\n"
    edited = after(text, "track 1K", "rename 1K Main")
    assert 'colour = "1K"' in edited and edited.endswith("[future]\n1K = 1\n") and len(problems(edited)) == 2


def random_edit(text, chance):
    draft = Draft(text)
    kinds = edits.kinds(draft)
    name = chance.choice(sorted(kinds))
    verb, _, side = chance.choice(edits.offers(draft, name, kinds[name])).partition(" ")
    target = f"N{chance.randrange(99)}" if verb == "rename" else chance.choice(sorted(draft.sections))
    sides = chance.choices(["left", "right"], k=2)
    return Edit(verb=verb, name=name, side=side or sides[0], facing=sides[1], target=target)


@pytest.mark.parametrize("start", ["oval", "fouling", "lhota"])
def test_whatever_is_clicked_every_comment_stays_and_nothing_is_left_dangling(start):
    chance = random.Random(start)
    text = re.sub(r"(?m)(?<=[,}\]])$", lambda found: f"  # at {found.start()}", shipped_text(start))
    comments, done = re.findall("#.*", text), 0
    for _ in range(12):
        try:
            text, done = apply(text, random_edit(text, chance))[0], done + 1
        except Refusal:
            continue
        assert re.findall("#.*", text) == comments
    assert done > 7 and not [problem for problem in problems(text) if problem.startswith("there is no")]
