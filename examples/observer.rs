struct Printer;

impl genet::Observer for Printer {
    fn changed(&mut self, change: &genet::Change) {
        println!("convergence cycle {}: {} = {}", change.convergence_cycle, change.variable, change.to);
    }
}

fn main() -> Result<(), genet::Error> {
    let mut simulation = genet::Simulation::from_toml("problem = { kind = 'queens', variables = 8 }")?;
    simulation.set("chip.parallelism", "d-processors")?;
    let report = simulation.run_with(&mut Printer)?;
    println!("{:?} after {} clock cycles", report.outcome, report.clock_cycles);
    Ok(())
}
