"""``ecdbench run``: planning a sweep, launching its jobs, and supervising each run.

main process      sweep.py, planning/, pending.py   checks every job, and follows those that are due
a job's process   job_entry.py, updating.py         wherever Hydra's launcher puts it; writes the records
its worker        workers/                          runs plugins' code under the limits, and may be killed
"""
