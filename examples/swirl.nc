(A domed knob with twelve swirling flutes, in simultaneous five-axis moves)
(The blank is 80 mm across and 60 mm high, with Z0 on its top. A tilts and C turns.)
G21 G17 G90 G94
#<radius> = 39

(Moves to radius #1 from the dome's centre, square to it, at the tilt #2 and the turn #3)
o<sphere> sub
  X[-#1 * SIN[#2] * SIN[#3]] Y[#1 * SIN[#2] * COS[#3]] Z[#1 * COS[#2] - 40] A[-#2] C#3
o<sphere> endsub

(Dome)
T1 M6
S9000 M3
G43.4 H1
G0 X0 Y0 Z20 A0 C0
G1 Z-1 F500
F1800
#<c> = 0
o1 while [#<c> LT 6480] (one spiral of 18 turns)
  #<c> = [#<c> + 4]
  #<tilt> = [#<c> / 72]
  o2 if [#<tilt> GT 85]
    #<tilt> = 85
  o2 endif
  o<sphere> call [#<radius>] [#<tilt>] [#<c>]
o1 endwhile
G1 Y70
G0 Z40
G0 X0 Y0 A0
G49

(Flutes)
T2 M6
S12000 M3
G43.4 H2
#<flute> = 0
o3 while [#<flute> LT 12]
  #<c> = [6480 + 30 * #<flute>]
  G0
  o<sphere> call [#<radius> + 6] [16] [#<c>]
  G1 F1200
  #<step> = 0
  o4 while [#<step> LE 40] (a quarter turn, deepening on the way down)
    o<sphere> call [#<radius> - 0.5 - #<step> / 16] [16 + 1.5 * #<step>] [#<c> + 2.25 * #<step>]
    #<step> = [#<step> + 1]
  o4 endwhile
  G0
  o<sphere> call [#<radius> + 10] [76] [#<c> + 90]
  Z15
  #<flute> = [#<flute> + 1]
o3 endwhile
G0 X0 Y0 Z60 A0
G49
M5
M30
