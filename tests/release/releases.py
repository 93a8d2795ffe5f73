"""The commands that each release was recorded with. The first of them write the release's saved files."""

from typing import NamedTuple


class Release(NamedTuple):
    start: str  # what Python runs, in the release's checkout
    names: tuple[str, ...]  # the subcommands
    saving: list[str]
    # With True, the numbers must stay. Otherwise they rest on assumptions or a search, and the keys must.
    commands: dict[str, bool]


_NAMES = ("serve", "simulate", "fit", "vpa", "octopus", "wind", "production", "flexibility", "worker")
_FIRST_SAVING = [
    "simulate --scenario paper --save-model senegal.json --save-scenario scenario.json",
    "fit survey.csv --model starter --members 5 --save fitted.json --save-members members.json",
]
_FIRST_COMMANDS = {
    "simulate --model senegal.json --scenario scenario.json": True,
    "simulate --model senegal.json --scenario fuel-shock --table strategy --yearly --hold-shares": True,
    "simulate --model senegal.json --scenario seasonal-closure --compare revenue --artisanal --yearly": True,
    "simulate --model senegal.json --scenario paper --attribute trips --stratum lines_kayar --yearly": True,
    "simulate --model senegal.json --scenario paper --ensemble catch --stock octopus --yearly": False,
    "simulate --model fitted.json --scenario paper --table tactic": True,
    "simulate --model fitted.json --members members.json --scenario fuel-shock --ensemble revenue": True,
    "simulate --model senegal-1991-narrow --table choice --until 5": False,
    "fit survey.csv --model fitted.json --no-fit --json": True,
    "fit survey.csv --model starter --parameters --stage --only catchability "
    "--stage --pull all=2 --json": False,
    "vpa ages.csv --m 0.2 --terminal-f 0.3 --json": True,
    "vpa ages.csv --m 0.2 --terminal-f 0.3 --plus-group --exact --selectivity-steps 2 --json": True,
    "octopus --m 0.2 --first-month 6 --months 3 --min-size 500 --compliance 0.8 --json": True,
    "wind --json": True,
    "wind wind.csv --fit-to catch --lag-weights 2,1 --confidence 90 --decimal point --json": True,
    "production --example paper --form pella --driver effort --json": True,
    "production stock.csv --compare --level 0.5 --horizon 5 --column catch=@2 --json": True,
    "production --example synthetic --driver equilibrium --window 2 --json": True,
    "flexibility --as-scanned --json": False,
    "flexibility --two-stocks 20 100 --refuge-b 0.3 --json": True,
}
_SECOND_SAVING = [
    "simulate --scenario fuel-shock --save-model senegal.json --save-scenario background.json",
    "fit survey.csv --model starter --price bream=900 --cost canoes=20000 --members 5 --save fitted.json "
    "--save-members members.json",
    "policy --model senegal.json --no-search --closure 7,2,canoes --licences 0.8 --fuel -0.1 "
    "--limit octopus=8000 --compliance 0.9 --save policy.json",
]
_SECOND_COMMANDS = {
    "simulate --model senegal.json --scenario policy.json --table strategy --yearly": True,
    "simulate --model senegal.json --scenario policy.json --compare income --artisanal --yearly": True,
    "simulate --model fitted.json --members members.json --scenario fuel-shock --ensemble income": True,
    "policy --model senegal.json --no-search --closure 7,2,canoes --industrial 0.7 --json": True,
    "policy --model senegal.json --no-search --background background.json --years 6 --discount 0.05 "
    "--licences 0.8 --fuel 0.2 --limit octopus=8000 --compliance 0.9 --keep octopus=0.3 --json": True,
    "policy --model fitted.json --members members.json --no-search --closure 3,1,fleet:canoes --json": True,
    "policy --model fitted.json --members members.json --keep bream=0.3 --keep hake=0.3 --confidence 0.8 "
    "--max-loss 0.2 --budget 0 --levers closure,licences --stock hake --seed 1 --years 5 --json": False,
    "fit survey.csv --model fitted.json --no-fit --json": True,
    "fit ports.csv --model starter --sum port --step quarter --raise 2 --unit catch=kg --currency EUR "
    "--effort-unit days --price bream=2 --cost canoes=40 --after-fit --price bream=3 --hindcast 0 "
    "--iterations 5 --json": False,
    "fit ports.csv --model starter --where port=North --fleet canoes,trawlers --no-fit --json": False,
    "vpa cn.dat --weights cw.dat --m 0.8,0.4,0.2,0.2,0.2 --terminal-f 0.3 --json": True,
    "octopus --equal-years --by-value --months 1 --json": True,
    "wind fishing.csv index.data --months 2:12,1 --json": True,
    "production catch.csv cpue.csv --month 11 --cv LL1=0.2 --catch 900 --by 2030 --json": True,
    "production stocks.csv --where Stock=grouper --form fox --start-share 0.9 --json": True,
    "production stock.csv --state-space --resilience medium --prior-start light --prior-k 5000,50000 "
    "--chance 0.7 --horizon 5 --seed 3 --json": False,
    "production stock.csv --state-space --priors jabba --prior-r 0.2,0.8 --process-error vague "
    "--error-floor 0.1 --max-share 1.3 --steady-start --catch-cv 0.1 --json": False,
}
RELEASES = {
    "9ec730c": Release("cli.py", _NAMES, _FIRST_SAVING, _FIRST_COMMANDS),
    "5e17fae": Release("kayar", (*_NAMES, "policy"), _SECOND_SAVING, _SECOND_COMMANDS),
}
