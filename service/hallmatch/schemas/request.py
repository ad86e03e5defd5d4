"""The fields and the base class that request schemas share."""

from functools import partial
from typing import Any

from hallmatch.common.errors import HallmatchError, InvalidRequestError, pointer
from hallmatch.model.graph import Label
from hallmatch.reading.graph.labels import check_distinct, check_side
from hallmatch.reading.json.document import shallow
from hallmatch.reading.json.tokens import count_items
from hallmatch.schemas.base import BUDGET, RawField, StrictSchema
from hallmatch.schemas.fields import LABEL, Field, Flag, Seconds, array_of, read_label_list


class BulkField(Field, RawField):
    """A field whose `read` gets the undecoded value, and raises errors with absolute pointers."""

    def __init__(self, description: str, json_schema: dict[str, Any], **options: Any) -> None:
        super().__init__(description, **options)
        self.json_schema = json_schema

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        return self.read(value)


class VertexList(BulkField):
    """Distinct labels."""

    def __init__(self, description: str, **options: Any) -> None:
        super().__init__(description, {**array_of(LABEL), "uniqueItems": True}, **options)

    def read(self, value: Any) -> list[Label]:
        name, budget = str(self.name), BUDGET.get()
        budget.check(pointer(name), vertices=count_items(value))
        if not isinstance(shallow(value), list):
            raise InvalidRequestError.at(pointer(name), f"{name} is a list of labels.")
        try:
            labels: list[Label] = read_label_list(value)
        except HallmatchError as error:
            raise error.nest(name) from None
        place = partial(pointer, name)
        check_distinct(labels, place)
        check_side(labels, place, budget.limits)
        return labels


class RequestSchema(StrictSchema):
    time_limit = Seconds(
        "Seconds of solving. Can only lower the service's limit.", load_default=None
    )
    proof = Flag(
        "false leaves the assignment, covers and potentials out of the reply, once checked.",
        load_default=True,
    )
