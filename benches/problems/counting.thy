# Counts for `cargo bench --bench peers -- counting`, from nauty and the OEIS. The tests leave out the slow ones.
theory Tournament { pred T/2; axiom forall x. ~T(x, x); axiom forall x y. x != y -> (T(x, y) <-> ~T(y, x)); }
theory NoTriangle extends Graph { axiom forall x y z. ~(E(x, y) & E(y, z) & E(z, x)); }
theory NoSquare extends Graph { axiom forall x y z w. E(x, y) & E(y, z) & E(z, w) & E(w, x) -> x = z | y = w; }
theory NoK4 extends Graph { axiom forall a b c d. ~(E(a, b) & E(a, c) & E(a, d) & E(b, c) & E(b, d) & E(c, d)); }
theory Subcubic extends Graph { axiom forall x a b c d. E(x, a) & E(x, b) & E(x, c) & E(x, d) -> ~distinct(a, b, c, d); }
theory NoLeaf extends Graph { axiom forall x. exists a b. a != b & E(x, a) & E(x, b); }
theory Mapping { func f/1; }
:count 9 in Graph expect 274668 # Graphs on 9: nauty-geng -u 9
:count 9 in Tournament expect 191536 # Tournaments on 9: nauty-gentourng -u 9
:count 9 in PartialOrder expect 183231 # Posets on 9: nauty-genposetg 9 q
:count 11 in NoTriangle expect 105071 # Triangle-free graphs on 11: nauty-geng -ut 11
:count 12 in NoSquare expect 152045 # Square-free graphs on 12: nauty-geng -uf 12
:count 9 in NoK4 expect 103164 # K4-free graphs on 9: nauty-geng -uk 9
:count 12 in Subcubic expect 36327 # Graphs on 12 of degree at most 3: nauty-geng -uD3 12
# slow :count 9 in NoLeaf expect 197867 # Graphs on 9 of degree at least 2: nauty-geng -ud2 9
:count 25 in Equivalence expect 1958 # Equivalences on 25
# slow :count 13 in Mapping expect 163898 # Mappings on 13
:count 16 in Group expect 14 # Groups of order 16
# slow :count 24 in Group expect 15 # Groups of order 24
