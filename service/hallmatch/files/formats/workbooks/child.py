"""The process that opens a workbook.

A few kilobytes can ask a workbook library for gigabytes or for hours, so both are capped here. It
reads a pickled Job. It writes a pickled Book, why the file is broken, or None if it is too large.
"""

import os
import pickle
import sys
from contextlib import redirect_stdout, suppress
from importlib import import_module

from hallmatch.files.formats.workbooks.grid import Job


def main() -> None:
    job: Job = pickle.load(sys.stdin.buffer)
    for unneeded in "numpy", "PIL":  # openpyxl would import them, which doubles the time.
        sys.modules[unneeded] = None  # type: ignore[assignment]
    reader = import_module(f"{__package__}.{job.kind}")
    with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (job.seconds, job.seconds + 1))
        resource.setrlimit(resource.RLIMIT_AS, (job.memory, job.memory))
    try:
        with redirect_stdout(sys.stderr):
            reply = pickle.dumps(reader.read(job))
    except MemoryError:
        reply = pickle.dumps(None)
    except Exception as error:
        cause = error.__cause__ or error  # openpyxl wraps it in a message that says little.
        reply = pickle.dumps(str(cause)[:200] or "it is damaged")
    sys.stdout.buffer.write(reply)
    sys.stdout.buffer.flush()
    os._exit(0)  # The parent is waiting, and nothing needs to be tidied.


if __name__ == "__main__":
    main()
