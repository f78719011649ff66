mode-finish = Finishing

finish-surface = Surface
finish-open-surface = Open surface…
finish-example = Example panel
finish-example-name = Fender panel
finish-opening = Opening…
finish-size = { $size } · { $count } triangles

finish-guides = Guides, in order across the surface
finish-new-guide = New guide
finish-undo = Undo
finish-open-guides = Open…
finish-save-guides = Save…
finish-guide = Guide { $number }
finish-remove-guide = Remove guide { $number }
finish-points = { $count ->
    [one] 1 point
   *[other] { $count } points
}
finish-gap = Gap { $number }
finish-cusp = Cusp height
finish-stepover = Stepover

finish-hint-begin = Click on the surface to begin a guide. A region needs two or more.
finish-hint-draw = Click to add points to guide { $number }. Click beside the surface when it is done.
finish-hint-move = Click where the point should go.
finish-hint-edit = Click a point to move it, or the surface to begin another guide.

finish-tool = Tool
finish-ball = Ball
finish-bull = Bull-nose
finish-feed = Feed
finish-rpm = Spindle speed
finish-path = Path
finish-guided = Between guides
finish-scan = Parallel scan
finish-zigzag = Zigzag
finish-one-way = One way

finish-legend = Pitch on the surface
finish-range = { $count } passes, { $least } to { $most } apart
finish-dense = dense
finish-sparse = sparse

finish-calculate = Calculate the path
finish-calculating = Calculating…
finish-time = Time at the feeds
finish-pieces = Pieces / groups
finish-cut = Cutting
finish-air = In the air
finish-play = Play on the machine
finish-save-program = Save program…
finish-is-input = This file is the surface or its guides, and would be lost. Choose another name.
finish-changed = Something has changed since the path was calculated. Calculate it again.
