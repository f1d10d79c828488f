//! Which designs solve 12 queens within 100 µs, and how quick is each?

fn main() -> Result<(), genet::Error> {
    let mut simulation = genet::Simulation::from_toml("problem = { kind = 'queens', variables = 12 }")?;
    simulation.set("estimate.trials", 100)?.set("estimate.deadline_ns", "100 us")?;
    let mut options = genet::SweepOptions::default();
    options.vary = vec!["chip.columns=1,4,12".into(), "chip.ports=1,all".into()];

    let sweep = simulation.sweep(&options, &genet::Context::default())?;
    for row in &sweep.rows {
        let Ok(estimate) = &row.estimate else { continue };
        let (ports, mean_ns) = (estimate.amplifier_ports, estimate.time_ns.mean);
        let in_time = estimate.deadline_probability.map(|share| share.value);
        println!("{:?}: {ports} ports, mean {mean_ns:?} ns, in time {in_time:?}", row.settings);
    }
    let smallest = sweep.rows.iter().find(|row| row.smallest);
    println!("The smallest that is quick enough: {:?}", smallest.map(|row| &row.settings));
    Ok(())
}
