"""Worker processes, for the audit, the local sweep and the bounded check.

multiprocessing and the pools built on it run the caller's script again in each worker, or cannot
stop one task and what it started. These workers are plain programs that speak lines of JSON.
"""
