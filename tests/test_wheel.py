import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]
PACKAGES = ("app", "dbt_project", "flows", "models_py", "undercount")
LEFT_BY_TOOLS = {"__pycache__", "target", "logs", ".user.yml"}


def test_the_wheel_holds_every_file_of_the_packages_and_nothing_that_tools_left(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    files = [
        path.relative_to(ROOT) for name in PACKAGES for path in (ROOT / name).rglob("*") if path.is_file()
    ]
    assert packed == {path.as_posix() for path in files if not LEFT_BY_TOOLS & set(path.parts)}
    assert {
        "app/sql/examples/01_this_week.sql",
        "app/page.js",
        "app/record.csv",
        "app/maps/outlines/world.json",
        "undercount/_answers/cities.csv",
        "app/maps/outlines/counties-10m.json",
        "app/maps/place_map.js",
        "app/maps/outlines/states-albers-10m.json",
        "dbt_project/profiles.yml",
        "dbt_project/seeds/us_regions.csv",
        "flows/warehouse/schema.sql",
    } <= packed
