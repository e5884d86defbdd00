import threading

from dashboard.app.state.jobs import Job, JobQueue

PATIENCE = 30


def ready():
    pass


def held_job(name="done"):
    """A job that runs until it is stopped, and an event that is set once it runs."""
    running = threading.Event()

    def work(job):
        running.set()
        while not job.should_stop():
            job.wait(0.005)
        return name

    return Job(ready, work), running


def test_jobs_beyond_the_slots_wait_their_turn():
    queue = JobQueue(slots=2)
    jobs, running = zip(*(held_job(name) for name in "abcd"), strict=True)
    for job in jobs:
        queue.submit(job)
    assert running[0].wait(PATIENCE) and running[1].wait(PATIENCE)
    assert [job.stage for job in jobs] == ["running", "running", "queued", "queued"]
    assert [queue.place_of(job) for job in jobs[2:]] == [1, 2]

    jobs[0].stop()
    assert running[2].wait(PATIENCE)
    assert (jobs[3].stage, queue.place_of(jobs[3])) == ("queued", 1)

    for job, started in zip(jobs, running, strict=True):
        assert started.wait(PATIENCE)
        job.stop()
        assert job.wait(PATIENCE)
    assert [job.outcome for job in jobs] == list("abcd")


def test_a_job_stopped_in_the_queue_never_runs():
    job, running = held_job()
    job.stop()
    job.run()
    assert (job.stage, job.outcome, running.is_set()) == ("done", None, False)


def test_stop_does_not_wait_for_the_compiler():
    compiling, compiled = threading.Event(), threading.Event()
    job = Job(lambda: (compiling.set(), compiled.wait(PATIENCE)), lambda job: "solved")
    worker = threading.Thread(target=job.run)
    worker.start()
    assert compiling.wait(PATIENCE)
    job.stop()
    assert job.stage == "done"
    compiled.set()
    worker.join()
    assert job.outcome is None


def test_a_failure_is_kept_and_frees_its_slot():
    queue = JobQueue(slots=1)
    failing, following = Job(ready, lambda job: 1 / 0), Job(ready, lambda job: "solved")
    queue.submit(failing)
    queue.submit(following)
    assert following.wait(PATIENCE)
    assert isinstance(failing.error, ZeroDivisionError)
    assert following.outcome == "solved"
