# The example theories of the literature on combination properties, and their table.
# `:sheet` prints the same for the whole standard library. Each theory's file names its source.

:check Trivial expect no
:check TwoOrFive expect no
:check Infinite expect no
:check Even expect no
:check ThreeOrInfinite expect no
:check T23 expect no
:check OneAndInfinite expect no
:check OneAndOdd expect no
:check Diagonal expect no
:check Acyclic expect no
:check Trees wrt Elem expect yes

:sheet
