"""A change to rule text, as spans and what replaces them."""

from ecrules.diagnostics import Place

Edit = tuple[Place, str]
Change = tuple[str, list[Edit]]  # with its description


def replaced(place: Place, new: str) -> Change:
    return f"'{place.text[place.column - 1 :][: place.length]}' becomes '{new}'", [(place, new)]
