"""A packed column must read like the list of its cells."""

import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecrules import adjust, cells
from ecrules.cells import PIECE, SEPARATOR, ColumnBuilder, Packed, stretches
from ecrules.values.numbers import StoredNumber
from tests.support import ISIN, event, inventory


def prices(count):
    return [f"{number}.25" for number in range(count)]


CELLS = prices(2 * PIECE + 5)
EDGES = [sign * (start + step) for sign in (1, -1) for start in (0, PIECE, 2 * PIECE) for step in (-1, 0, 1)]
ENDS = st.sampled_from([None, *EDGES, len(CELLS), 9 * PIECE, -9 * PIECE])


@pytest.mark.parametrize("count", [0, 1, PIECE - 1, PIECE, PIECE + 1, 2 * PIECE])
def test_it_holds_its_cells_in_order(count):
    column = Packed(prices(count))
    assert len(column) == count
    assert list(column) == column[:] == prices(count)
    assert [cell for part in stretches(count) for cell in column[part]] == prices(count)
    for index in (count, -count - 1):
        with pytest.raises(IndexError):
            column[index]


def test_cells_are_found_in_any_order():
    column = Packed(CELLS)
    assert [column[index] for index in EDGES] == [CELLS[index] for index in EDGES]


@given(ENDS, ENDS, st.sampled_from([None, 1, 2, -1, -PIECE]))
def test_a_slice_is_that_of_a_list(start, stop, step):
    assert Packed(CELLS)[start:stop:step] == CELLS[start:stop:step]


def test_it_can_grow_between_readings():
    column = Packed()
    for start in range(0, len(CELLS), 1_500):
        column.extend(CELLS[start : start + 1_500])
        assert list(column) == CELLS[: start + 1_500]


def test_two_readers_do_not_disturb_each_other():
    column = Packed(CELLS)
    assert list(zip(column, reversed(column), strict=True)) == list(zip(CELLS, CELLS[::-1], strict=True))


def test_changing_a_slice_leaves_the_column_alone():
    column = Packed(CELLS)
    for part in stretches(len(column)):
        column[part].clear()
        assert column[part] == CELLS[part]


@pytest.mark.parametrize("cell", ["", "a\nb", "Zürich €", SEPARATOR, f"a{SEPARATOR}b"])
def test_any_text_survives(cell):
    texts = [cell, *[""] * (PIECE - 2), cell, cell]
    assert list(Packed(texts)) == texts


def test_it_takes_a_fraction_of_the_memory():
    def held(kind):
        tracemalloc.start()
        try:
            column = kind(prices(10 * PIECE))
            return tracemalloc.get_traced_memory()[0] / len(column)
        finally:
            tracemalloc.stop()

    assert held(Packed) < held(list) / 4


def built(texts, are_plain=True):
    builder = ColumnBuilder(are_plain)
    for part in stretches(len(texts)):
        builder.extend(texts[part])
    assert list(builder.column) == texts and set(builder.values) == set(texts)
    return builder.column


def test_only_a_column_that_rarely_repeats_is_packed():
    assert isinstance(built(prices(30_000)), Packed)
    assert isinstance(built(prices(30) * 1_000), list)


def test_stored_numbers_keep_their_class():
    column = built(list(map(StoredNumber, prices(30_000))), are_plain=False)
    assert set(map(type, column)) == {StoredNumber}


def test_packing_changes_no_figure(monkeypatch):
    rows = (
        f"MUS,option,{ISIN},2099-12-18,C,{number + 1}.25,0,100,{f'{number}.5' if number % 7 else ''},1,no,no"
        for number in range(PIECE + 50)
    )
    files = event("held = 3\nnew = 1", day="2026-06-12"), inventory(*rows)
    plain = list(adjust(*files).rows())
    monkeypatch.setattr(cells, "_MOST_SHARED", 10)
    packed = adjust(*files)
    assert isinstance(packed._job.adjustments["strike"], Packed)
    assert list(packed.rows()) == plain
