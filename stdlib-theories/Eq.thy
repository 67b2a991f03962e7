# Equality and nothing else. Free symbols in a query are decided by congruence closure.
# Shiny: a new element can be added to any model, and a formula's terms form a model.
theory Eq { }
