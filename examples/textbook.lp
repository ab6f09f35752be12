\ Two integer variables. The hull has three facets that these rows lack.
Maximize
 value: x + y
Subject To
 first: 4 x + y <= 28
 second: x + 4 y <= 27
 balance: x - y <= 1
General
 x y
End
