"""Tables as text: each case is written as a planner might have it."""

from fractions import Fraction

import pytest

from tests.tables.reading import problems_of, project_of, summary, warnings_of

NUMBERED = "1=12 2=7.5<1 3=20<1+2"
LETTERED = "A=12 B=7.5<A C=20<A+B"
BODY = "1;12;\n2;7.5;1\n3;20;1 2\n"
HEAD = "Task;Time;Predecessors\n"


@pytest.mark.parametrize(
    "text",
    [
        HEAD + BODY,
        (HEAD + BODY).replace("\n", "\r"),
        (HEAD + BODY).replace(";", "|").upper(),
        "sep=;\r\n" + HEAD + BODY,
        "Lamp, rev. 3, by Ann\n\nCycle time;70\n" + HEAD + "\n" + BODY + ";;\nTotal;39.5;\nBy Ann",
        "Operation;Lamp;Cycle time;70\n" + HEAD + BODY + "Takt time;70;\n",
        HEAD + BODY + ";39.5;\n",
        HEAD + BODY + "Total time (s):;39.5\n\nChecked;2024\n",
        HEAD + "Base group\n1;12;\n2;7.5;1\nSubtotal;19.5\n" + HEAD + "3;20;1,2\nGrand total;39.5",
        HEAD + BODY + "4;;\n5;;\n",
        HEAD + ";[s];\n" + BODY,
        "# exported today\n" + BODY,
        BODY + "Total;39.5;",
        "1,12\n2,7.5,1\n3,20,1,2\n",
        "1,,12\n2,1,7.5\n3,1 2,20\n",
        "1;Place base;12;-\n2;Check time;7,5;1\n3;Next step;20;1,2\n",
        "Task,Predecessors,Time\n1,,12\n2,1,7.5\n3,1,2,20\n",
        "Task,Time,Predecessors,Remark\n1,12,,new\n2,7.5,1,\n3,20,[1, 2],\n",
        "Task,Time,Predecessors,\n1,12,,\n2,7.5,1,\n3,20,1,2\n",
        "Task,Time,Predecessors\n1,12,,\n2,7.5,1,\n3,20,1;2,\n",
        "Task,Time,Pred 1,Pred 2\n1,12,,\n2,7.5,1,\n3,20,1,2\n",
        "Task,Time,Predecessors\n1,12,nan\n2,7.5,1.0\n3,20,\"['1', '2']\"\n",
        "Task Time Predecessors\n1 12 -\n2 7.5 1\n3 20 1, 2\n",
        "Task Time (s) Predecessors\n1 12\n2 7.5 1\n3 20 1 2\n",
        "Task  Name        After  Time\n1     Place base         12\n"
        "2     Fit hinge   1      7.5\n3     Route it    1, 2   20\n",
        "| Task | Time | After |\n|---|--:|---|\n| 1 | 12 | |\n| 2 | 7.5 | 1 |\n| 3 | 20 | 1, 2 |",
        "Task\t1\t2\t3\nTime\t12\t7.5\t20\nPredecessors\t-\t1\t1,2\n",
        "Tehtävä;Kesto;Edeltäjät\n" + BODY,
        "Задача;Время;Предшественники\n" + BODY,
        "Name;Time;Predecessors\nPlace base;12;\nFit hinge;7.5;1\nRoute;20;1,2\n",
        "ID;Name;Time;After\n1;Place base;12;\n2;Fit;7.5;place base\n3;Route;20;Place base, Fit\n",
        "Task;Time;Successors\n1;12;2,3\n2;7.5;3\n3;20;End\n",
        "Task;Time;Before\n1;12;2,3\n2;7.5;3\n3;20;\n",
        "Task;Time;1;2;3\n1;12;;x;x\n2;7.5;;;X\n3;20;;;\n",
        "Task;Time;1;2;3\n1;12;0;0;0\n2;7.5;1;0;0\n3;20;1;1;0\n",
        ";1;2;3;Time\n1;0;1;1;12\n2;-1;0;1;7.5\n3;-1;-1;0;20\n",
        "Task;Time;Cumulative time;No. of predecessors;After\n1;12;12;0;\n2;7.5;19.5;1;1\n"
        "3;20;39.5;2;1 2",
        "Task;Time;Cycle time;Tool(s);After\n1;12;70;4;\n2;7.5;70;5;1\n3;20;70;4;1 2",
        "Task;Time (min);Time (s);After\n1;0.2;12;\n2;0.13;7.5;1\n3;0.33;20;1 2",
        "Task;Time;Time;After\n1;12;12;\n2;7.5;7.5;1\n3;20;20;1 2",
        "Task;Time;Unit;After\n1;0,2;min;\n2;7,5;sec;1\n3;20;s;1 2",
        HEAD + "-;-;\n" + BODY + "Hours per day;8;\nNumber of stations;3;",
        HEAD + "1;12;\n2;7.5;1\n3;20;1\n3;20;2",
        "```\n" + HEAD + BODY + "```",
        "Task;Time;Predecessor（s）\n" + BODY,
        "Task;Time;Tasks needed\n" + BODY,
        "Lfd;Tätigkeit;te;Benötigt\n1;Platz;12;\n2;Fit;7,5;1\n3;Route;20;1/2",
        HEAD + "1;0:12;\n2;7,5 s;1\n3;00:00:20;1 2",
        HEAD + "1;１２;なし\n2;７．５;１\n3;２０;１、２",
    ],
)
def test_forms_of_one_table(text):
    assert summary(project_of(text)) == NUMBERED


@pytest.mark.parametrize(
    "text",
    [
        "A\t12\t-\nB\t7.5\tA\nC\t20\tA,B\n",
        "No.,Task,Time,Predecessors\n1,A,12,\n2,B,7.5,a\n3,C,20,A & B\n",
        ",Task,Time,Predecessors\n0,A,12,\n1,B,7.5,A\n2,C,20,A/B\n",
        "Predecessors,Time,Task\n,12,A\nA,7.5,B\nA e B,20,C\n",
        "Task,Time,Tasks needed\nA,12,\nB,7.5,A\nC,20,AB\n",
        "Task,Time,Needs\nA,12,\nB,7.5,A\nC,20,A+B\n",
    ],
)
def test_letters_as_ids(text):
    assert summary(project_of(text)) == LETTERED


@pytest.mark.parametrize(
    ("head", "encoding", "unit"),
    [
        ("Task ID;Processing Time (min);Immediate Predecessor(s)", "utf-16", "min"),
        ("task_id;time_sec;depends_on", "utf-8-sig", "s"),
        ("Arbeitsgang;Vorgabezeit in Sek.;Direkte Vorgänger", "cp850", "s"),
        ("Nr.;Dauer [TMU];Vorgänger", "cp1252", "TMU"),
        ("Tâche;Durée (cmin);Antériorités", "mac-roman", "cmin"),
        ("Tarea;Duración (minutos);Tareas precedentes", "cp1252", "min"),
        ("Operação;Tempo (seg);Precedência", "cp1252", "s"),
        ("GÖREV;İŞLEM SÜRESİ (dk);ÖNCÜLLER", "cp1254", "min"),
        ("工序;作业时间（秒）;紧前工序", "gbk", "s"),
        ("作業;時間(分);緊前作業", "big5", "min"),
        ("作業番号;作業時間（分）;先行作業", "cp932", "min"),
        ("작업;소요시간(초);선행작업", "cp949", "s"),
    ],
)
def test_languages_and_their_encodings(head, encoding, unit):
    data = f"{head}\n{BODY}".encode(encoding)
    project = project_of(data)
    assert (summary(project), project.time_unit, warnings_of(data)) == (NUMBERED, unit, "")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Raë Tônâ", "cp1252"),
        ("Größe prüfen", "cp1252"),
        ("Проверить лампу", "cp1251"),
        ("ケーブルを通す", "cp932"),
    ],
)
def test_a_guessed_encoding_is_named(name, encoding):
    data = f"Task;Name;Time\n1;{name};5\n2;{name} 2;6\n".encode(encoding)
    assert project_of(data).tasks[0].name == name
    assert f"read as {encoding}" in warnings_of(data)


def _with_list(cell, ids=range(1, 13)):
    return "Task\tTime\tAfter\n" + "".join(f"{i}\t1\t\n" for i in ids) + f"99\t1\t{cell}\n"


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *((cell, "1 2") for cell in ("1 2", "1; 2", "{1,2}", "(1)(2)", "1 und 2", "1と2", "1.2")),
        *((cell, "1 2") for cell in ("Task 1, Task 2", "01,02", "1FS;2FS", "1, 2.", '"1\n2"')),
        *((cell, "2 3 4") for cell in ("2-4", "2 – 4", "2..4", "2 to 4", "2~4", "2,3, and 4")),
        ("1-3, 7", "1 2 3 7"),
        ("1-5-9", "1 5 9"),
        ("1.1", "1 10"),
        *((cell, "") for cell in ("0", "-", "—", "None", "n/a", "[]", "keine", "无")),
    ],
)
def test_spellings_of_a_list(cell, expected):
    assert project_of(_with_list(cell)).task("99").predecessors == tuple(expected.split())


@pytest.mark.parametrize(
    ("ids", "cell", "expected"),
    [
        ((10, 20, 30), "10.2", ("10", "20")),
        ((100, 200, 300), "100200", ("100", "200")),
        (("1", "2", "1.2"), "1.2", ("1.2",)),
        (("1.1", "1.2"), "1.1, 1.2", ("1.1", "1.2")),
        (("A", "B", "AB"), "A B", ("A", "B")),
        (("0", "1"), "0", ("0",)),
        (("A", "A+", "B"), "A+ B", ("A+", "B")),
        (("OP-1", "OP-2", "OP-3"), "OP-1 - OP-3", ("OP-1", "OP-2", "OP-3")),
        (("OP10", "OP20", "OP30"), "op10-30", ("OP10", "OP20", "OP30")),
        (("Cut", "Cut and bend", "Fit (left)"), "Cut and bend, Fit (left)", None),
        (("Nuts, bolts", "Wash"), "Nuts, bolts; Wash", ("Nuts, bolts", "Wash")),
    ],
)
def test_lists_of_unusual_ids(ids, cell, expected):
    assert project_of(_with_list(cell, ids)).task("99").predecessors == (expected or ids[1:])


@pytest.mark.parametrize(
    ("cell", "said"),
    [("2.1", "“2, 1” or “2, 10”"), ("4-2", "backwards"), ("1, 77", "no task “77”"), ("3SS", "3SS")],
)
def test_a_list_that_cannot_be_settled(cell, said):
    assert said in problems_of(_with_list(cell))


@pytest.mark.parametrize(
    ("heading", "cells", "unit", "times"),
    [
        ("Time", ("1:05", "45 s", "1 min 5 s", "1'05\"", "1分5秒"), "s", (65, 45, 65, 65, 65)),
        ("Time", ("1.5 min", "2min"), "min", (1.5, 2)),
        ("Time (min)", ("1:30", "45 s", "2", "1 1/2"), "min", (1.5, 0.75, 2, 1.5)),
        ("Time (h:mm)", ("1:05",), "s", (3900,)),
        ("Time", ("1.234,5", "1.200", "7,5"), "s", (1234.5, 1200, 7.5)),
        ("Time", ("1,234.5", "1,200", ".5", "1e2"), "s", (1234.5, 1200, 0.5, 100)),
        ("Time", ("1\u00a0200,5", "0,125"), "s", (1200.5, 0.125)),
        ("Time", ("0.3333333333333333",), "s", (Fraction(1, 3),)),
    ],
)
def test_spellings_of_a_time(heading, cells, unit, times):
    project = project_of(
        f"Task\t{heading}\n" + "".join(f"T{n}\t{c}\n" for n, c in enumerate(cells))
    )
    assert (project.time_unit, tuple(task.time for task in project.tasks)) == (unit, times)


def test_a_number_that_goes_both_ways_is_asked_about():
    text = "Task\tTime\nA\t1,200\nB\t30\n"
    assert "Row 2, column B: “1,200” may be 1200 or 1.200" in problems_of(text)
    assert summary(project_of(text, decimal=",")) == "A=1.2 B=30"
    assert summary(project_of(text, decimal=".")) == "A=1200 B=30"


@pytest.mark.parametrize(
    "headings",
    [
        "Time;Duration",
        "Min time;Max time",
        "Time;Setup time",
        "Observed time;Standard time",
        "Time 1;Time 2",
    ],
)
def test_two_plausible_times_are_asked_about(headings):
    text = f"Task;{headings}\nA;5;7\nB;6;8\n"
    assert "could each be the time" in problems_of(text)
    assert summary(project_of(text, roles={"C": "time"})) == "A=7 B=8"
    assert summary(project_of(text, roles={"2": "model", "3": "model"})) == "A=6 B=7"


@pytest.mark.parametrize(
    ("headings", "models"),
    [
        ("Time A;Time B", ["A", "B"]),
        ("Model 1;Model 2", ["Model 1", "Model 2"]),
        ("Zeit Kombi [s];Zeit Coupé [s]", ["Kombi", "Coupé"]),
        ("Time (Basic);Time (Deluxe)", ["Basic", "Deluxe"]),
        ("Time (s);\n;Basic;Deluxe", ["Basic", "Deluxe"]),
    ],
)
def test_a_time_for_each_model(headings, models):
    project = project_of(f"Task;{headings}\nT1;5;7\nT2;-;8\n")
    assert [model.id for model in project.models] == models
    assert [task.time for task in project.tasks] == [
        {models[0]: 5, models[1]: 7},
        {models[1]: 8},
    ]


@pytest.mark.parametrize(
    ("cells", "stations"),
    [
        (("1", "3", "1"), ("AC", "", "B")),
        (("WS-20", "WS-10", ""), ("B", "A")),
        (("Prep", "Final", "prep"), ("AC", "B")),
    ],
)
def test_stations(cells, stations):
    rows = "".join(f"{task};1;{cell}\n" for task, cell in zip("ABC", cells, strict=True))
    assert project_of("Task;Time;Station\n" + rows).balance.stations == tuple(map(tuple, stations))


def test_sides_space_and_deviation():
    text = "Tâche;Temps (min);Écart-type (s);Côté;Espace\nA;1;6;G;2\nB;2;;D;\n"
    fields = [(t.std_dev, t.orientation, t.space) for t in project_of(text).tasks]
    assert fields == [(Fraction(1, 10), "left", 2), (0, "right", 1)]
    text = "Task;Time;Side\nA;1;F\nB;2;B\n"
    assert [task.orientation for task in project_of(text).tasks] == ["F", "B"]


def test_all_problems_come_at_once_with_their_places():
    text = HEAD + "1;abc;\n2;-3;9\n2;4;\n;5;1\n5;;1\n6;NaN;7\n7;1e999;6\n"
    assert problems_of(text).splitlines() == [
        "Row 2, column B: “abc” is not a number.",
        "Row 3, column B: “-3” is negative.",
        "Row 3, column C: there is no task “9”.",
        "Row 4, column A: the id “2” is also in row 3.",
        "Row 5, column A: the task has no id.",
        "Row 6, column B: the task has no time. Write 0 if it takes none.",
        "Row 7, column B: “NaN” is not a number.",
        "Row 7, column C: Precedence can't form a loop: 6 → 7 → 6.",
        "Row 8, column B: “1e999” is too large or has too many digits.",
    ]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (HEAD + BODY + "4;;3\n", "Row 5, column B: the task has no time"),
        ("Task;Name;Time\n1;a;5\n2;b;6\n3;c;\n", "Row 4, column C: the task has no time"),
        ("Task;Time\nPlace base;5\nFit hinge;\nTest lamp;6\n", "Row 3, column B"),
        ("Task,Time\nA,12\nB,7,5\n", "more cells than the header"),
        ('Task,Name,Time\n1,"Fit 5,12\n2,Test,5\n', "Row 2 opens a quotation mark"),
        ("No.;Task;Time;After\n1;2;5;\n2;3;5;\n3;1;5;\n4;4;5;2\n", "Choose the id column"),
        ("Task;Time (s);Time (min)\nA;5;7\nB;6;8\n", "could each be the time"),
        ("Task,Time,After\n1,7,5,\n2,6,1\n5,3,\n", "Row 2, column D: the row has more cells"),
        ("1;5;7\n2;6;8\n", "could each be the time"),
        ("Task;Name\nA;Place base\n", "o column of times"),
        ("Task,Time\n", "no rows of tasks"),
    ],
)
def test_doubt_is_never_settled_in_silence(text, said):
    assert said in problems_of(text)


def test_tasks_that_only_sound_like_totals_are_kept():
    text = "Task;Time;After\nFit;5;\nTotal check;6;Fit\nSum;7;\nPack;3;Sum\n"
    assert summary(project_of(text)) == "Fit=5 Total check=6<Fit Sum=7 Pack=3<Sum"
    assert summary(project_of("No;Name;Time\n1;Fit;5\n2;Total;5\n")) == "1=5 2=5"


@pytest.mark.parametrize(
    ("text", "tasks", "said"),
    [
        ("Place base,12\nFit hinge,7.5", "Place base=12 Fit hinge=7.5", "B was read as the time"),
        ("Time\n12\n7.5", "1=12 2=7.5", "numbered from 1"),
        ("Task,M1,M2\n1,0,4\n2,1,5\n3,2,2", "1=2 2=3 3=2", "the times of 2 models"),
        ("Task,Basic,Deluxe\nA,4,8\nB,8,4\nDemand,3,1", "A=5 B=7", "the times of 2 models"),
        ("Times in minutes\nTask,Time\nA,5\nB,6", "A=5 B=6", "The time unit, min, was taken"),
        ("Task,Time (days)\nA,5", "A=5", "no known unit"),
        ("Task,Time,Precedence\nA,5,B\nB,6,C\nC,7,", "A=5<B B=6<C C=7", "If they are successors"),
        ("Task,Time,After\nA,5,\nB,6,", "A=5 B=6", "no arcs"),
        ("Station,Task,Time\n1,A,5\n,B,6\n2,C,7", "A=5 B=6 C=7", "hold down to the next"),
    ],
)
def test_a_choice_is_named(text, tasks, said):
    assert summary(project_of(text)) == tasks
    assert said in warnings_of(text)


def test_one_stray_byte_does_not_spoil_the_rest():
    data = "Task,Name,Time\n1,Größe prüfen,5\n2,Tür".encode() + b"\xe9,6"
    assert project_of(data).tasks[0].name == "Größe prüfen"
    assert "read as utf-8" in warnings_of(data)


def test_a_column_of_counts_is_not_precedence():
    assert summary(project_of("Task;Time;Stück\n1;5;1\n2;6;1\n3;7;2\n")) == "1=5 2=6 3=7"


def test_choices_override_the_reading():
    text = "x;y\nTask;Time;After\nA;1:05;\nB;2;A\nC;3;B\n"
    choices = {"header_row": 2, "last_row": 4, "unit": "minutes", "clock": "h:m"}
    project = project_of(text, roles={"after": "successors"}, **choices)
    assert (summary(project), project.time_unit) == ("A=65<B B=2", "min")
    assert "There is no column “Zeit”" in problems_of(text, roles={"Zeit": "time"})


@pytest.mark.parametrize("gap", ["\v", "\f", "\x85", "\u2028"])
def test_only_cr_and_lf_end_a_row(gap):
    project = project_of(f"Task;Name;Time\nA;Fit{gap}hinge;12\nB;Wire;7\n")
    assert [(task.name, task.time) for task in project.tasks] == [("Fit hinge", 12), ("Wire", 7)]
