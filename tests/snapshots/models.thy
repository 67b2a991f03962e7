:mincard a * b != b * a in Group
:models 3 in PartialOrder
:models 3 in Equivalence
:mincard x < y & y < z in TotalOrder via enumerate
:explain
:mincard x < y & y < z in TotalOrder via diagrams
:explain
:mincard select(a, i) != select(a, j) in Arrays wrt Index, Elem via witness
:explain
:mincard true in DenseOrder
theory TradeOff { sort A, B; axiom card(A) >= 2 | card(B) >= 2; }
:minmods in TradeOff
:witness in TradeOff
theory Gap { axiom card(U) != 3; }
:spectrum x != y in Gap
:count Set=2 Elem=2 in Sets
