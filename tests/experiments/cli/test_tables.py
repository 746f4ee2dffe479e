"""What the commands show of a table, and the options for tables in flags and in plans."""
import re
import shutil
from pathlib import Path

from driver import records, write_plan

CONTACTS = "date;user_id;item_id;rssi\n" + "".join(f"0{day}.02.2024;{day};1;-80\n" for day in range(1, 10))


def test_info_shows_the_columns_and_the_first_updates(dynlab):
    Path("ops.csv").write_bytes(b"Action,from,to,n\xe9\nadd,ann,bob,x\nadd,bob,cy,y\nremove,ann,bob,z\n")
    text = dynlab("info", "ops.csv").stdout
    assert re.search(r"column 1 +op \('Action'\)\ncolumn 2 +u \('from'\)\ncolumn 3 +v \('to'\)\n", text)
    assert re.search(r"first updates +insert ann bob\n +insert bob cy\n +delete ann bob\n", text)
    [info] = dynlab.json("info", "ops.csv")
    assert [column["role"] for column in info["columns"]] == ["op", "u", "v", "skip"]
    assert info["first_updates"][2] == {"op": "delete", "u": "ann", "v": "bob"}

    Path("plain.txt").write_text("70 90\n")
    assert re.search(r"column 1 +u\ncolumn 2 +v\nfirst updates +insert 70 90\n",
                     dynlab("info", "plain.txt").stdout)


def test_run_and_profile_say_when_cleaning_dropped_much(dynlab):
    path = "".join(f"{v} {v + 1}\n" for v in range(50))
    Path("twice.txt").write_text(2 * path)
    Path("once.txt").write_text(path + "0 1\n")
    for command in [["run"], ["profile", "--counters", "none"]]:
        assert "cleaning dropped 50 of the 100" in dynlab(*command, "twice.txt", "-a", "CountCol").stderr
        assert "cleaning dropped" not in dynlab(*command, "once.txt", "-a", "CountCol").stderr


def test_a_plan_takes_the_same_options_as_the_flags(dynlab):
    Path("contacts.csv").write_text(CONTACTS)
    assert "--date-order" in dynlab.refusal("info", "contacts.csv", "--bipartite")
    [info] = dynlab.json("info", "contacts.csv", "--bipartite", "--date-order", "dmy", "--expire", "2d")
    assert (info["vertices"], info["inserts"], info["deletes"]) == (10, 9, 7)

    plan = write_plan(inputs=["contacts.csv"], algorithms=["CountCol"], layouts=["paper"], bipartite=True,
                      date_order="dmy", expire=["2d", 3 * 86400])
    assert "ignored: 'rssi'" in dynlab("sweep", plan, "-o", "out").stderr
    inputs = {record["input"]["parameters"]["expire"]: record["input"] for record in records("out")}
    assert inputs[2 * 86400]["hash"] == info["hash"]
    assert inputs[3 * 86400]["deletes"] == 6


def test_a_plan_takes_the_options_of_a_refusal(dynlab):
    Path("log.txt").write_text("3 5\n+ 1 2\n+ 2 1\n- 1 2\n+ 2 3\n- 2 1\n")
    assert "--header" in dynlab.refusal("info", "log.txt")
    assert "--directed" in dynlab.refusal("info", "log.txt", "--header")
    [info] = dynlab.json("info", "log.txt", "--header", "--directed")
    assert [update["op"] for update in info["first_updates"]] == ["insert", "insert", "delete"]
    dynlab("sweep", write_plan(inputs=["log.txt"], algorithms=["CountCol"], layouts=["paper"], header=True,
                               directed=True), "-o", "out")
    [record] = records("out")
    assert record["input"]["hash"] == info["hash"]
    assert record["input"]["reading"] == {"header": "true", "directed": "true"}


def test_a_plan_takes_snapshots_and_notices_a_new_one(dynlab):
    Path("days").mkdir()
    for day in range(1, 12):
        rows = (f"{v} {v + 1}\n" for v in range(10 * day, 10 * day + 30))
        Path(f"days/day{day}.txt").write_text("".join(rows))
    shutil.make_archive("days", "gztar", "days")
    assert "--format snapshots" in dynlab.refusal("info", "days.tar.gz")
    [info] = dynlab.json("info", "days", "--seed", 2)
    assert (info["inserts"], info["deletes"], info["parameters"]) == (130, 100, {"snapshots": 11})
    assert dynlab.json("info", "days")[0]["hash"] != info["hash"]

    plan = write_plan(inputs=["days", "days.tar.gz"], format="snapshots", seed=2, algorithms=["CountCol"],
                      layouts=["paper"])
    dynlab("sweep", plan, "-o", "out")
    assert [record["input"]["hash"] for record in records("out")] == 2 * [info["hash"]]
    Path("days/day12.txt").write_text("1 2\n")
    assert "an earlier version of days" in dynlab.refusal("sweep", plan, "-o", "out")


def test_bad_values_of_the_options_are_refused(dynlab):
    Path("times.csv").write_text("u,v,time\n1,2,3\n")
    assert "90s or 7d" in dynlab.refusal("info", "times.csv", "--expire", "3y")
    assert "--time-unit" in dynlab.refusal("info", "times.csv", "--time-unit", "fortnights")
    assert "options for files" in dynlab.refusal("info", "er:n=16,m=16", "--bipartite")
    plan = write_plan(inputs=["times.csv"], algorithms=["CountCol"], expire=["3y"])
    assert re.search(r"plan.toml:3: .*90s or 7d", dynlab.refusal("sweep", plan, "-o", "out"))


def test_a_limit_gives_the_same_sequence_whether_or_not_reading_stops(dynlab):
    workload = "er:n=2^12,m=2e5,rho=0.25"
    dynlab("export", workload, "-o", "long.seq")
    [whole] = dynlab.json("info", workload, "--limit", 1000)
    with open("long.seq", "a") as file:
        file.write("not an update\n")
    [part] = dynlab.json("info", "long.seq", "--limit", 1000)
    assert part["hash"] == whole["hash"]
    assert "not an update" in dynlab.refusal("info", "long.seq")
