tab-posture = Posture
posture-map = Map of postures
posture-no-ball = Postures are mapped while a ball end mill is in the spindle.
posture-hint = Drag to tilt the tool.
posture-key-free = Free
posture-key-blocked = Blocked
posture-key-limits = Out of range
posture-mapping = Drawing the map…
posture-free = This posture is free
posture-blocked = This posture is blocked
posture-beyond-limits = Beyond the limits
posture-angles = Tilt { $tilt }° · azimuth { $azimuth }°
posture-reset = Back to the programmed posture

posture-plan = Plan postures and play
posture-plan-again = Plan again
posture-planning = Planning…
posture-save = Save G-code…
posture-undo = Original
posture-machine = This job's machine cannot tilt the tool, so the plan runs on { $machine }.
posture-summary = Tilts up to { $tilt }° and keeps a margin of { $margin }°{ $lifts ->
        [0] , with no extra lift.
        [one] , with one lift.
       *[other] , with { $lifts } lifts.
    }
posture-stretches = { $count ->
        [one] One stretch is left uncut
       *[other] { $count } stretches are left uncut
    }
posture-left-out = Left uncut
posture-ball-collides = Line { $line }: the ball itself collides over { $length }.
posture-no-free-posture = Line { $line }: no posture is free over { $length }.
posture-no-way-in = Line { $line }: the tool cannot get in and out over { $length }.

posture-settings = Limits and margins
posture-max-tilt = Greatest tilt
posture-margin = Margin
posture-clearance = Clearance
