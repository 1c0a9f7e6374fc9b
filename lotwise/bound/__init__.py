"""Upper bounds on profit, by Lagrangian relaxation.

Pay each cell a price for every unit of a claim that it serves, and let it serve what it likes.
The cells are then independent, and each picks its one most profitable pattern. For *any* multipliers,

    bound = ceiling − Σ price · amount + Σ over cells of the best pattern's earnings.

`pricing` computes that exactly, over all patterns. `smoothing` only looks for good multipliers, so no
error in it can make a bound untrue.
"""
