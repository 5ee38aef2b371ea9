import multiprocessing
import os

from stavedlo.proof.workers import Workers


def where(progress):
    progress("Looking", 0.5)
    return os.getpid()


def dies_in_a_worker(progress):
    if multiprocessing.parent_process():
        os._exit(1)
    return "done here"


def results_of(count, *jobs):
    heard, results = [], []
    with Workers(count) as workers:
        for job in jobs:
            workers.add(job, lambda *said: heard.append(said), results.append)
        workers.finish(lambda: True)
    return heard, results


def test_jobs_go_to_as_many_processes_as_there_are_cores():
    heard, processes = results_of(3, *[where] * 5)
    assert len(processes) == 5 and len(set(processes) - {os.getpid()}) == 3
    assert ("Looking", 0.5) in heard


def test_with_one_core_no_process_is_started():
    assert results_of(1, where, where)[1] == [os.getpid()] * 2


def test_what_kills_every_worker_is_done_in_this_process():
    assert results_of(2, dies_in_a_worker)[1] == ["done here"]
