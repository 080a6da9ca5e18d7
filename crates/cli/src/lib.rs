//! Multi-agent planning, plan repair, simulation and validation for PDDL and MA-PDDL.
