//! Machines: units and links, kinematics, and the timed motion that a program becomes.
