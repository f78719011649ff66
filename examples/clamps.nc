%
O1001 (COVER PLATE / カバープレート)
(Two mistakes are left in. Open Findings to see them.)
G21 G17 G90 G94 G54

T1 M6 (Pocket / ポケット)
S6000 M3
G0 X35. Y35. Z25.
Z2.
G1 Z0. F400.
X65. Z-5.
X35. F900.
Y28.
X65.
Y42.
X35.
Y35.
X28.
Y27.
G3 X34. Y21. R6.
G1 X66.
G3 X72. Y27. R6.
G1 Y43.
G3 X66. Y49. R6.
G1 X34.
G3 X28. Y43. R6.
G1 Y35.
X35.
G0 Z-2. (should be Z2.)
X50. Y-12.
Z25.

T2 M6 (Holes / 穴あけ)
S3000 M3
G0 X10. Y10.
G99 G83 Z-18. R2. Q5. F240.
X90.
G80
G0 Z5. (too low to pass the clamp)
X95. Y60.
G99 G83 X90. Z-18. R2. Q5.
X10.
G80
G0 Z40.
M30
%
