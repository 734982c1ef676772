"""A file that a release read correctly keeps its meaning, and none is misread without a warning."""

import pytest
from released.readers import frozen, grade, outcome
from word_sheets import PLAIN_WORD, all_cases, cases_with

from counting.files import headings

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path, outcomes = tmp_path_factory.mktemp("sheets") / "in.csv", {}
    return lambda text: outcomes.get(text) or outcomes.setdefault(text, outcome(text, path))


def test_what_any_release_read_rightly_keeps_its_meaning(read):
    assert len(corpus := frozen()) > 10_000
    assert [text for text, answer in corpus if read(text)[0] != answer] == []


def test_a_word_in_any_place_misleads_only_with_a_warning_that_names_a_flag(read):
    for text, answer in all_cases():
        found, said = read(text)
        assert found == answer or any("--" in line for line in said), text


def test_plain_files_draw_no_warning(read):
    plain = [
        case
        for case in cases_with(PLAIN_WORD)
        if case.text.startswith(("task,duration\n", "name,x,y\n", "name,lat,lon\n", ",", "c "))
        and not set(case.text) & set("|+-#")
    ]
    assert len(plain) > 15
    assert {grade(answer, *read(text)) for text, answer in plain} == {"right"}


def test_every_list_of_words_is_tried():
    lists = [value for name, value in vars(headings).items() if name[0] == "_" and name.isupper()]
    tried = set(" ".join(headings.VOCABULARY).split())
    for value in lists:
        texts = value.values() if isinstance(value, dict) else value
        assert set((value if isinstance(value, str) else " ".join(texts)).split()) <= tried
