"""Tables of choices as the fields left_preferences and right_preferences.

Any problem that has those fields takes the graph's table as the left side's lists, and the columns
of choices in the right side's table as that side's.
"""

from collections.abc import Callable, Mapping
from typing import Any

from hallmatch.core.errors import InvalidRequestError, Mistake
from hallmatch.core.graph import Label
from hallmatch.core.limits import Budget
from hallmatch.core.suggestions import LabelSuggester
from hallmatch.files.tables.fields import respelled, speller
from hallmatch.files.tables.graph import TableGraph, in_rank_order
from hallmatch.files.tables.reading import SideTable

Lists = dict[Label, list[Any]]


def preference_fields(
    graph: TableGraph,
    right: SideTable | None,
    names: Mapping[Label, Label],
    given: dict[str, Any],
    budget: Budget,
) -> dict[str, Any]:
    """`given` with the lists. `names` has the graph's spelling of the right table's labels."""
    if graph.table.layout != "choices":
        raise graph.table.refusal(
            "Preferences need a row for each chooser, with its choices in order, best first. "
            f"This table has the layout {graph.table.layout}.",
            "If its cells do name choices, set layout to choices.",
        )
    fields = respelled(graph, given) | {"left_preferences": _lists(graph, lambda label: label)}
    budget.edges += len(graph.rows)  # They were counted as cells, and will be counted as lists.
    if right is None:
        return fields
    _check_listed(graph, list(names.values()))
    if "right_max" not in right.facts.fields:  # So that those whom nobody chose are vertices too.
        places = fields.get("right_max", 1)
        by_label = places if isinstance(places, Mapping) else dict.fromkeys(names.values(), places)
        fields["right_max"] = dict.fromkeys(names.values(), 1) | dict(by_label)
    if right.choices is None:
        return fields
    if "right_preferences" in given:
        detail = "right_preferences is given twice, since the table right has choices too."
        raise InvalidRequestError.at("/right_preferences", detail)
    budget.edges += len(right.choices.rows)
    lists = _lists(right.choices, speller(graph.labels["left"], graph.table.options))
    return fields | {"right_preferences": {names[owner]: own for owner, own in lists.items()}}


def _check_listed(graph: TableGraph, listed: list[Label]) -> None:
    chosen, known = graph.named["right"], set(listed)
    suggester = LabelSuggester(listed, "the table of the right side")
    InvalidRequestError.raise_for(
        Mistake(chosen.place(line), suggester.missing(label))
        for label, line in chosen.first_lines().items()
        if label not in known
    )


def _lists(graph: TableGraph, spell: Callable[[Label], Label]) -> Lists:
    """Each column is one choice: several labels in its cell are a tie, and a blank is an empty one.

    If there is only one column, its cells list their choices in order.
    """
    numbers = {column: number for number, column in enumerate(in_rank_order(graph.table))}
    lists: Lists = {owner: [] for owner in graph.left.labels}
    for owner, chosen, _, column in graph.cells():
        choices = lists[owner]
        if len(numbers) == 1:
            choices.append(spell(chosen))
        else:
            choices += [[] for _ in range(len(choices), numbers[column] + 1)]
            choices[numbers[column]].append(spell(chosen))
    return lists
