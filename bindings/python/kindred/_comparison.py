"""The result of comparing methods."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, repr=False)
class Comparison:
    """The held-out losses of several methods. It prints as a table.

    Attributes
    ----------
    methods : list of dict
        A row for each, the default first, as ``pandas.DataFrame`` takes them: "label", "method", "loss", "std_err",
        "difference" from the default, "difference_std_err", "seconds" and more.
    selections : list of dict
        For each "label" and "source", the "times_selected".
    measure : str
        The name of the loss.
    """

    methods: list[dict[str, Any]]
    selections: list[dict[str, Any]]
    measure: str
    _text: str

    def __repr__(self) -> str:
        return self._text


def comparison_of(result: dict[str, Any]) -> Comparison:
    """Return the library's result as a Comparison."""
    found = result["comparison"]
    counts = ("unconverged", "times_selected")
    tables = (
        [{key: int(value) if key in counts else value for key, value in row.items()} for row in found[name]]
        for name in ("methods", "selections")
    )
    return Comparison(next(tables), next(tables), found["measure"], result["text"].rstrip())
