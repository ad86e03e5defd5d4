import pytest

from tests.support.api import ask


@pytest.mark.parametrize("item_id", [2**63, "a" * 2000])
def test_a_batch_items_id_is_a_label(item_id):
    item = {"problem": "solve", "request": {"edges": []}, "id": item_id}
    (result,) = ask("batch", {"requests": [item]})["results"]
    assert ("id" in result, result["body"]["errors"][0]["pointer"]) == (False, "/requests/0/id")
