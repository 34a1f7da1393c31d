"""Compiling kernels before they are needed, in other processes, since numba does one at a time.

A kernel's argument types are known only when it is called. So `workloads.py` has a tiny job for
each group of kernels, on the made-up text of `sample.py`. `processes.py` starts the processes, in
which `worker.py` runs those jobs and so fills the cache. `ahead.py` does that for every kernel, and
`background.py` for those that a command's first run will need next.
"""
