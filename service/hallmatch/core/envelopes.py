from hallmatch.core.batch import BatchResult, warnings_of
from hallmatch.core.replies import Error, describe_error
from hallmatch.core.verify import Verdict

__all__ = ["BatchResult", "Error", "Verdict", "describe_error", "warnings_of"]
