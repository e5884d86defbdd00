"""Small files for planners to fill in. Their places, figures and companies are invented."""

from solver.files.export.delimited import table_csv

POINTS_TEMPLATE = table_csv(
    ["id", "name", "lat", "lon", "users", "quality"],
    [
        ["P1", "North recycling yard", 52.5712, 13.4015, 12000, "good"],
        ["P2", "Market square", 52.5163, 13.3777, 8500, "mediocre"],
        ["P3", "South depot", 52.4458, 13.3851, 4300, "bad"],
    ],
)

SHARES_TEMPLATE = table_csv(
    ["company", "cooling", "other"],
    [["Company A", 50, 40], ["Company B", 30, 35], ["Company C", 20, 25]],
)
