"""Linear and integer programs, solved by HiGHS within the time limit."""
