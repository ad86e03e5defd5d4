import copy

from tests.support.api import failed_conditions

REMOVED = object()


def damaged(answer, changes):
    """A copy, with new values at paths such as "assignment.sigma.v0"."""
    answer = copy.deepcopy(answer)
    for path, value in changes.items():
        *parents, last = path.split(".")
        node = answer
        for parent in parents:
            node = node[parent]
        if value is REMOVED:
            del node[last]
        else:
            node[last] = value
    return answer


def conditions_broken_by(changes, problem, request, sound_answer):
    assert failed_conditions(problem, request, sound_answer) == set()
    return failed_conditions(problem, request, damaged(sound_answer, changes))
