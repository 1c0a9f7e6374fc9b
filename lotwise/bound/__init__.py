"""Upper bounds on profit, by Lagrangian relaxation.

Pay each cell a multiplier for every unit of a claim that it serves, and let it serve what it
likes. Charge it another for what it uses of each limit. The machines are then independent, and
each takes its most profitable path through the periods. For *any* multipliers,

    bound = ceiling − Σ multiplier · claim + Σ multiplier · limit + Σ the best paths' earnings.

`pricing` computes that, over all patterns. `smoothing` only looks for good multipliers, so no
error in it can make a bound untrue.
"""
