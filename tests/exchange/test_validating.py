from tests.marc.test_rules import DISC


def test_validate_marc(run, tmp_path):
    path = tmp_path / "discs.txt"
    path.write_text(DISC, encoding="gbk")
    assert run("validate_marc", path, "--rules", "foshan") == (0, {"read": 1, "problems": []})
    path.write_text(DISC + DISC.replace("00000olm2#2200000", "00642olm2#220253"), encoding="gbk")
    status, report = run("validate_marc", path, "--rules", "foshan")
    (problem,) = report["problems"]
    assert (status, problem["record"], problem["field"], problem["rule"]) == (
        1,
        2,
        "LDR",
        "structure",
    )
