"""The report, read back with a Markdown parser."""

from __future__ import annotations

import json
import re

import pytest
from hypothesis import example, given, seed, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from plugins.module_utils._reports.report import to_markdown
from tests.support.keys import pair
from tests.support.sources import run_src
from tests.support.world import FOREVER, bot, person, run_module, suspension

PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def line(username="jane", field="title", before="Old", after="New", kind="updates", outcome="planned", **more):
    origin = {"format": 1, "time": "2031-01-01T00:00:00Z", "pod": "https://pod.example.com", "caller": "provisioner"}
    change = {"field": field, "before": before, "after": after, "kind": kind, "outcome": outcome}
    return {**origin, "username": username, "id": 1, **change, "journal_note": None, **more}


def tables(markdown):
    """By heading, the rows as a reader sees them. The counts are under ""."""
    found, heading, tokens = {}, "", PARSER.parse(markdown)
    for opening, token in zip(tokens, tokens[1:]):
        text = "".join("\n" if part.content == "<br>" else part.content for part in token.children or [])
        if opening.type == "heading_open" and opening.tag == "h3":
            heading = text.partition(":")[0]
        elif opening.type == "tr_open" and token.type == "td_open":
            found.setdefault(heading, []).append([])
        elif opening.type == "td_open":
            found[heading][-1].append(text)
    return found


@pytest.fixture
def journal(tmp_path):
    return tmp_path / "journal.jsonl"


def report_of(journal):
    dest = journal.with_name("report.md")
    result = run_module("symphony_report", {"src": str(journal), "dest": str(dest)})
    assert not result["failed"], result["msg"]
    return dest.read_text(encoding="utf-8")


def a_bit_of_everything(world):
    for name in ("ann", "bob", "cy"):
        world.pod.add(name, roles=["INDIVIDUAL", "L1_SUPPORT"], department="Rates")
    for name in ("back", "jsmith"):
        world.pod.add(name).status = "DISABLED"
    world.pod.add("leaver")
    world.pod.add("away")
    world.add_bot("bot", "A")
    return [
        {"username": "ann", "department": "Credit", "roles": ["L2_SUPPORT", "SUPER_ADMINISTRATOR"]},
        {"username": "bob", "department": "Credit"},
        {"username": "cy", "department": "Credit", "title": "Head"},
        {"username": "back"},
        {"username": "jsmith", "email": "john.smith@example.com"},
        {"username": "leaver", "state": "absent"},
        {"username": "away", **suspension()},
        {"username": "bot", "public_key": pair("B").public},
        person("new", password="Marker-password"),
        bot("new-bot", public_key=pair("C").public, roles=["USER_PROVISIONING"]),
    ]


@pytest.mark.parametrize(("check", "outcome"), [(True, "Planned"), (False, "Applied")])
def test_a_real_run(world, journal, check, outcome):
    world.users(a_bit_of_everything(world), check=check, journal=str(journal), journal_note="a1b2c3d")
    markdown = report_of(journal)
    found = tables(markdown)
    found.pop("Warnings", None)
    assert found.pop("") == [[outcome, "2", "5", "2", "2", "2"]]
    assert [(heading, [accounts for accounts, _change in rows]) for heading, rows in found.items()] == [
        ("Reused", ["jsmith"]),
        ("Privileges gained", ["ann", "new-bot (new)"]),
        ("Enabled", ["back"]),
        ("Shut out", ["away", "leaver"]),
        ("Keys", ["bot", "new-bot (new)"]),
        ("New accounts", ["new", "new-bot"]),
        ("Other changes", ["3: ann, bob, cy", "ann", "cy"]),
    ]
    assert [change for _accounts, change in found["Privileges gained"] + found["Other changes"]] == [
        "roles: add L2_SUPPORT\nroles: add SUPER_ADMINISTRATOR",
        "roles: add USER_PROVISIONING",
        "department: Rates \u2192 Credit",
        "roles: remove L1_SUPPORT",
        "title: none \u2192 Head",
    ]
    assert found["Reused"][0][1] == "enable\nemail: jsmith@example.com \u2192 john.smith@example.com"
    assert found["Keys"][0][1].startswith(f"public_key: {pair('A').fingerprint} \u2192 {pair('B').fingerprint}")
    assert ("`a1b2c3d`" in markdown, "Marker" in markdown, "Shortened" in markdown) == (True, False, False)
    assert markdown.startswith(f"## {'Plan' if check else 'Journal'} for `{world.url}`\n")


def test_what_failed_is_not_shown_as_done(world, journal):
    world.pod.add("ann")
    world.fail("ignored", "roles/add", times=FOREVER)
    assert world.users([{"username": "ann", "roles": ["L1_SUPPORT"]}], journal=str(journal))["failed"]
    found = tables(report_of(journal))
    assert (list(found), found[""]) == (["", "Failed or skipped"], [["Failed", "0", "0", "0", "0", "1"]])
    assert found["Failed or skipped"][0][1].startswith("roles: add L1_SUPPORT\nWhy: ")


def test_a_warning_reaches_the_reviewer(world, journal):
    world.add_bot("bot", "A", previous="B")
    world.user(username="bot", public_key=pair("B").public, check=True, journal=str(journal))
    assert any(name == "bot" and "rolls back" in text for name, text in tables(report_of(journal))["Warnings"])


def test_a_skipped_row_is_named(world, journal):
    users = [person("ann"), person("bob", email="bob"), {"title": "Nameless"}]
    world.users(users, check=True, journal=str(journal), on_invalid="skip")
    skipped = dict(tables(report_of(journal))["Failed or skipped"])
    assert (list(skipped), "is not an address" in skipped["bob"]) == (["no username", "bob"], True)


def test_a_limit_and_a_refusal_come_first(world, journal):
    world.users([person("ann"), person("bob")], check=True, journal=str(journal), limits={"created": 1})
    assert re.match(r"## .*\n\n> \[!CAUTION\]\n> \*\*Past a limit.*\n>\n> `.*created", report_of(journal))
    journal.unlink()
    world.users([person(email="jane")], check=True, journal=str(journal))
    markdown = report_of(journal)
    assert re.match(r"## .*\n\n> \[!CAUTION\]\n> \*\*Refused.*\n>\n> `.*is not an address", markdown)
    assert "No changes" not in markdown


def test_a_plan_that_never_reached_the_pod(world, journal):
    world.user(**person(), auth_username="nobody", check=True, journal=str(journal))
    assert re.search(r"Refused.*\n>\n> `.*401", report_of(journal))


def test_the_files(world, journal):
    dest = journal.with_name("report.md")

    def run(check=False, dest=dest):
        return run_module("symphony_report", {"src": str(journal), "dest": str(dest)}, check)

    assert (run()["failed"], str(journal) in run()["msg"], dest.exists()) == (True, True, False)
    journal.touch()
    assert (run(check=True)["changed"], dest.exists()) == (True, False)
    assert (run()["changed"], run()["changed"], dest.read_text()) == (True, False, "## No changes\n")
    world.user(**person(), check=True, journal=str(journal))
    assert (run()["changed"], dest.stat().st_mode & 0o777) == (True, 0o600)
    plan = journal.read_text()
    assert ("is the journal itself" in run(dest=journal)["msg"], journal.read_text()) == (True, plan)
    journal.write_text(f"not a journal\n{plan}")
    assert (run()["failed"], "line 1" in run()["msg"].lower()) == (True, True)


def test_the_writes_to_one_field_are_netted():
    lines = [
        line(field="roles", before=["A"], after=["A", "B"], kind="grants"),
        line(field="roles", before=["A", "B"], after=["A", "B", "C"], kind="grants"),
        line(field="roles", before=["A", "B", "C"], after=["B", "C"]),
        line(before="a", after="b"),
        line(before="b", after=""),
    ]
    found = tables(to_markdown(lines))
    assert found["Privileges gained"] == [["jane", "roles: add B\nroles: add C"]]
    assert found["Other changes"] == [["jane", "roles: remove A\ntitle: a \u2192 none"]]


def test_a_later_task_hides_nothing_that_an_earlier_one_does():
    lines = [
        line(field="roles", before=["A"], after=["A", "ADMIN"], kind="grants"),
        line(field="roles", before=["A", "ADMIN"], after=["A"]),
        line(field="email", before="a", after="b"),
        line(field="email", before="a", after="c"),
        line(before="a", after="b"),
        line(before="b", after="a"),
    ]
    found = tables(to_markdown(lines))
    assert found["Privileges gained"] == [["jane", "roles: add ADMIN"]]
    assert re.findall(r"(\w) \u2192 (\w)", found["Other changes"][0][1]) == [
        tuple(two) for two in ("ab", "ac", "ab", "ba")
    ]


def test_outcomes_and_pods_are_kept_apart():
    lines = [line("a"), line("b", outcome="applied"), line("c", outcome="unknown", pod="https://other.example.com")]
    found = tables(to_markdown(lines))
    assert [row[0] for row in found[""]] == ["Planned", "Applied", "Unknown"]
    assert found["May or may not have happened"][0][0] == "c on https://other.example.com"
    assert [change for _name, change in found["Other changes"]] == [
        "title: Old \u2192 New (planned)",
        "title: Old \u2192 New",
    ]


def everywhere(text):
    """A journal with `text` in every place that a user or a pod can fill."""
    origin = {"pod": f"p{text}", "caller": f"c{text}", "journal_note": f"n{text}"}
    texts = dict.fromkeys(("error", "refused", "over_limit"), f"t{text}")
    return [
        line(text, f"user_metadata.{text}", f"b{text}", text, warnings=[f"w{text}"], **origin, **texts),
        line(text, "delegates", [], [text], kind="grants", **origin),
    ]


def without_code(markdown):
    """The document as parsed, with each code span reduced to the fact that it is one."""
    return [
        (part.type, part.tag, "" if part.type in ("inline", "code_inline") else part.content)
        for token in PARSER.parse(markdown)
        for part in [token, *(token.children or [])]
    ]


MARKUP = [
    *"`|\\\n\r\t *_~<>&#@![]():$\x00\u202e\u2028\ud800",
    *("``", "\\|", "</td>", "<!--", "<img src=x>", "[a](b)", "&lt;", "\n\n# ", "| a |", ":smile:", "[^1]"),
    *("https://example.com", "www.example.com", "a@example.com", "@team", "#123", "GH-1", "a1b2c3d4e5f"),
]


@seed(1)
@settings(max_examples=300, deadline=None, database=None)
@given(st.lists(st.sampled_from(MARKUP), min_size=1, max_size=4).map("".join))
@example("a\\")
@example("\\\\|`")
@pytest.mark.slow
def test_text_changes_nothing_outside_its_code_span(text):
    """GitHub links addresses, @names, #123 and commits in any text but code."""
    markdown = to_markdown(everywhere(text))
    assert without_code(markdown) == without_code(to_markdown(everywhere("plain")))
    assert markdown.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("text", "shown"),
    [("a | b", "a | b"), ("<b>&lt;", "<b>&lt;"), ("BANK\\jane", "BANK\\jane"), ("ida\u200b\n", "ida\\u200b\\n")],
)
def test_text_reads_as_it_was_written(text, shown):
    assert tables(to_markdown([line(text)]))["Other changes"][0][0] == shown


def test_a_large_plan_fits_keeps_the_rare_grant_and_accounts_for_the_rest():
    lines = [line(f"user{number}", after=f"Title {number}") for number in range(5000)]
    lines += [line(f"gone{number}", "state", "present", "absent", "shuts_out") for number in range(9000)]
    lines += [line(f"user{number}", "roles", [], ["L1_SUPPORT"], "grants") for number in range(5000)]
    lines += [line("zed", "roles", [], ["SUPER_ADMINISTRATOR"], "grants")]
    markdown = to_markdown(lines)
    found = tables(markdown)
    assert 50_000 < len(markdown) < 65_000
    assert found[""] == [["Planned", "0", "5,000", "0", "9,000", "5,001"]]
    assert found["Privileges gained"][1] == ["zed", "roles: add SUPER_ADMINISTRATOR"]
    names = found["Shut out"][0][0]
    assert names.startswith("<details><summary>9,000 accounts</summary>gone0, ")
    assert names.endswith(f" and {9000 - names.count('gone'):,} more</details>")
    dropped = f"{5000 - len(found['Other changes']):,}"
    assert f"**Left out:** {dropped} rows about {dropped} accounts." in markdown
    assert "Shortened to fit: *Privileges gained*, *Shut out*, *Other changes*." in markdown


@pytest.mark.parametrize("letter", ["x", "\U0001f600", "\U000e0001", "`"])
def test_long_texts_in_every_place_fit(letter):
    lines = [each for number in range(40) for each in everywhere(f"{number}{letter * 2000}")]
    for kind in ("creates", "enables", "shuts_out"):
        lines += [line(f"{kind}{number}", after=f"{number}{letter * 300}", kind=kind) for number in range(200)]
    markdown = to_markdown(lines)
    assert (len(markdown.encode()) < 65_000, "more characters" in markdown) == (True, True)


def test_warnings_reach_the_reviewer_without_a_change(world, journal):
    world.pod.add("ann")
    files = {"a.csv": "username,status,title\nghost,left,x\nann,active"}
    run_src(world, files, check=True, journal=str(journal))
    markdown = report_of(journal)
    warnings = {row[0]: row[-1] for row in tables(markdown)["Warnings"]}
    assert markdown.startswith("## No changes")
    assert ("is the file cut off?" in warnings["the list"], "no such account" in warnings["ghost"]) == (True, True)
    assert not run_src(world, files, approved_plan=str(journal))["failed"]


@pytest.mark.parametrize("damage", [{"warnings": 5}, {"warnings": [5]}, {"error": 5}, {"kind": []}, {"follows": 5}])
def test_a_line_with_a_value_of_the_wrong_type_is_damaged(journal, tmp_path, damage):
    journal.write_text(json.dumps(line(**damage)))
    assert "is damaged" in run_module("symphony_report", {"src": str(journal), "dest": str(tmp_path / "out")})["msg"]
