#!/bin/sh
# Wrote this folder, with `lotwise` and `python` from commit b3aa093. Never run it with a later one:
# the files stand for what users have stored.
set -eu
lotwise solve problem.json --workers 1 -o result.json
for name in problem result; do
    for form in .xlsx / .zip; do lotwise convert $name.json $name$form; done
done
lotwise example moulding-shop -o template.xlsx
lotwise example moulding-shop -o template.json
lotwise solve infeasible.json --workers 1 -o infeasible-result.json || [ $? = 3 ]
lotwise convert infeasible-result.json infeasible-result.xlsx
lotwise example paper-2 -o small.json
lotwise compare small.json -o comparison.json
lotwise sweep small.json --vary pm_budget --set 100,900 -o sweep.json
lotwise evaluate problem.json result.xlsx -o evaluation.json
lotwise simulate problem.json result.json --runs 20000 -o simulation.json
lotwise patterns problem.json --machine IM-280 -o patterns.json
lotwise fit history.csv -o fit.json
COLUMNS=80 lotwise solve problem.json --workers 1 >printed.txt
python program.py >program.json
