"""A program that was written for any release keeps working."""

from pathlib import Path

from names import names


def test_every_release_keeps_its_names():
    today = names()
    lost = {
        path.stem: sorted(set(path.read_text().splitlines()) - today)
        for path in Path(__file__).with_name("releases").glob("*.txt")
    }
    assert lost
    assert lost == dict.fromkeys(lost, [])
