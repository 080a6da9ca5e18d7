//! The decentralised engines, on small ground tasks.

mod case;
mod damage;
mod discsp;
mod forward;
mod random;
