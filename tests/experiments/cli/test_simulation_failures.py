"""A simulation that cannot finish gives its reason, and the run keeps its native figures."""
import json
import resource

import pytest

from driver import SMALL, records, write_plan

SIMULATED = ["--counters", "simulated", "--samples", 1000, "--sample-rate", 10000]


@pytest.fixture(params=["one-pass", "callgrind"])
def flags(request, one_pass):
    return [*SIMULATED, "--simulator", request.param, "--json"]


def reason_of(done):
    record = json.loads(done.stdout)
    profile = record["profile"]
    assert record["status"] == "ok" and record["verified"] and record["ns_per_update"] > 0
    assert profile["phases"]["other"]["time_share"] is not None
    assert profile["total"]["l1d_misses"] is None and profile["structures"] is None
    assert profile["metrics"]["l1d_misses"]["missing"] == profile["simulation_missing"]
    assert profile["simulation_missing"] in done.stderr
    return profile["simulation_missing"]


def test_a_crash(faulty, flags):
    assert "signal 11" in reason_of(faulty("profile", SMALL, "-a", "Unsimulable", *flags, code=1))


def test_a_time_limit(faulty, flags):
    done = faulty("profile", "er:n=64,m=8n", "-a", "Unsimulable", *flags, "--time-limit", 2)
    assert "time limit" in reason_of(done)


def test_no_room_for_the_job(faulty, flags):
    done = faulty("profile", SMALL, "-a", "Sound", *flags, code=1,
                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2048, 2048)))
    assert "File too large" in reason_of(done)


def test_no_room_for_the_results(faulty, flags):
    done = faulty("profile", "er:n=64,m=2n", "-a", "Sound", *flags, code=1,
                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2048, 2048)))
    assert any(cause in reason_of(done) for cause in ("File too large", "File size limit", "size of files"))


def test_no_folder_for_temporary_files(faulty, flags):
    done = faulty("profile", SMALL, "-a", "Sound", *flags, code=1, env={"TMPDIR": "absent"})
    assert "absent, the folder for temporary files, does not exist; set TMPDIR" in reason_of(done)


def test_it_is_still_known_which_phases_were_entered(dynlab, one_pass):
    done = dynlab("profile", SMALL, "-a", "CountCol", "--layout", "tuned", *SIMULATED, "--json", code=1,
                  env={"TMPDIR": "absent"})
    profile = json.loads(done.stdout)["profile"]
    assert "absent" in profile["simulation_missing"]
    phases = profile["phases"]
    assert phases["neighborhood"]["entered"] and not phases["hierarchy"]["entered"]


def test_a_sweep_simulates_again_under_another_time_limit(faulty, one_pass):
    def sweep(seconds):
        plan = write_plan(inputs=["er:n=64,m=2n"], algorithms=["Unsimulable"], time_limit=seconds,
                          tables='[profile]\ncounters = "simulated"\nsamples = 1\n')
        return faulty("sweep", plan, "-o", "out").stderr

    assert ["time limit" in sweep(seconds) for seconds in (0.5, 0.5, 0.6)] == [True, False, True]


def test_a_sweep_keeps_the_record_and_offers_to_retry(faulty, one_pass):
    plan = write_plan(inputs=[SMALL], algorithms=["Unsimulable", "Sound"],
                      tables='[profile]\ncounters = "simulated"\nsamples = 1\n')
    assert "signal 11" in faulty("sweep", plan, "-o", "out", code=1).stderr
    assert [record["status"] for record in records("out")] == ["ok", "ok"]
    assert faulty.status(plan, "-o", "out", code=1) == {"done": 1, "failed": 1}
    assert "Unsimulable" in faulty("sweep", plan, "-o", "out", "--retry", code=1).stderr
