"""The planner's job, in a browser."""

import json
import subprocess
from pathlib import Path

import openpyxl
from playwright.sync_api import expect

INSTANCES = Path(__file__).parents[2] / "instances"


def give(page, path, label="Demand or sales file"):
    page.get_by_label(label).set_input_files(path)


def press(page, name):
    page.get_by_role("button", name=name).click()


def download(page, link, folder):
    with page.expect_download() as started:
        page.get_by_role("link", name=link, exact=True).click()
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / started.value.suggested_filename


def run(command, *words):
    return subprocess.run([*command, *map(str, words)], check=True, capture_output=True, text=True).stdout


def test_a_messy_workbook_and_one_question_give_a_plan_that_checks(page, command, tmp_path):
    book = openpyxl.Workbook()
    rows = [
        ["Spring buy"],
        [],
        ["Branch", "S", "M", "L", "Windows", "Total"],
        ["Leeds", 2, 5, 3, 7, 10],
        ["York", 4, 7, 1, 2, 12],
    ]
    for row in [*rows, ["Hull", 6, 3, 3, 4, 12], ["Grand total", 12, 15, 7, None, 34]]:
        book.active.append(row)
    book.save(tmp_path / "messy.xlsx")

    give(page, tmp_path / "messy.xlsx")
    expect(page.get_by_role("alert")).to_contain_text('"Windows" holds numbers')
    expect(page.get_by_role("alert")).not_to_contain_text("--")
    expect(page.get_by_role("button", name='Leave out "Windows"')).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_text("3 stores, 3 items, 34 units")).to_be_visible()
    page.get_by_label("Units in a pack").fill("4-6")
    page.get_by_label("Different packs, at most").fill("1")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Proven optimal")).to_be_visible()
    press(page, "What would one more pack type save?")
    press(page, "Use 2 pack types")
    expect(page.get_by_label("Different packs, at most")).to_have_value("2")

    page.reload()
    expect(page.get_by_label("Units in a pack")).to_have_value("4-6")
    workbook, plan, settings = (
        download(page, link, tmp_path) for link in ("Download the workbook", "plan", "settings")
    )
    flags = ["--settings", settings, "--ignore-columns", "Windows"]
    sheets, saved = openpyxl.load_workbook(workbook), json.loads(plan.read_text())
    assert (
        run(command, "check", tmp_path / "messy.xlsx", plan, *flags).strip()
        == f"valid: cost {dict(sheets['Summary'].values)['cost']}"
    )
    assert [list(row[1:]) for row in sheets["Allocation"].values][1:] == saved["allocation"] and len(
        saved["packs"]
    ) == 2


def test_a_bad_file_gets_its_message_and_a_name_stays_text(page, tmp_path):
    (tmp_path / "bad.csv").write_text("store,S,M\nLeeds,2,many\nYork,3,4\nHull,1,1\n")
    give(page, tmp_path / "bad.csv")
    expect(page.get_by_role("alert")).to_contain_text('bad.csv: cell C2 (row 2, column 3): "many" is text')
    expect(page.get_by_role("button", name="Make the plan")).to_be_disabled()

    (tmp_path / "odd.csv").write_text("store,S,M\n<script>,2,4\n<img src=x onerror=alert(1)>,4,8\n")
    give(page, tmp_path / "odd.csv")
    page.get_by_label("Cost of a unit short").fill("lots")
    press(page, "Make the plan")
    expect(page.get_by_role("alert")).to_contain_text("Cost of a unit short: `lots` is not a number")
    page.get_by_label("Cost of a unit short").fill("3")
    press(page, "Make the plan")
    expect(page.locator("#result").get_by_role("cell", name="<script>", exact=True)).to_be_visible()
    assert page.locator("body script, body img").count() == 0


def test_sales_are_forecast_first(page):
    page.get_by_text("Item list, stock").click()
    give(page, INSTANCES / "items.csv", "What each SKU is")
    give(page, INSTANCES / "sales.csv")
    page.get_by_label("Style", exact=True).select_option("Polo")
    page.get_by_label("Units you expect to sell").fill("900")
    page.get_by_label("Seconds to search").fill("0.5")
    expect(page.get_by_role("heading", name="The forecast")).to_contain_text("900 units")
    press(page, "Make the plan")
    expect(page.locator("#result")).to_contain_text("expected fill rate")


def test_a_race_of_ten_thousand_stores_is_watched_across_a_reload_and_stopped(page, command, tmp_path):
    run(command, "generate", "chain", "--stores", 10_000, "--colours", 4, "--sales", "-o", tmp_path / "chain.csv")
    give(page, tmp_path / "chain.csv")
    page.get_by_label("Seconds to search").fill("600")
    press(page, "Make the plan")
    expect(page.get_by_text("Best plan so far")).to_be_visible()
    page.reload()
    expect(page.get_by_role("cell", name="search", exact=True)).to_be_visible()
    assert page.request.post(f"{page.url}plan").status == 409
    press(page, "Stop, and keep the best plan")
    expect(page.get_by_role("link", name="Download the workbook")).to_be_visible()
    assert page.locator("*").count() < 3_000
