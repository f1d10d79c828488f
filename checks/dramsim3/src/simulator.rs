//! DRAMsim3 in the chip's loop: it gets each burst as soon as it has room, and the chip waits for its answers.

use std::collections::VecDeque;

use dramsim3::MemorySystem;
use genet_chip::{Device, DeviceModel, Request, Served, Strobe};
use tempfile::TempDir;

use crate::{Outcome, Pair};

/// It serves one run.
pub struct Dramsim3 {
    system: MemorySystem,
    /// Gives the addresses, as it does for a trace.
    device: Device,
    /// The chip's time at DRAMsim3's next tick, in the device's clock cycles.
    now: u128,
    /// DRAMsim3 writes its statistics here.
    folder: TempDir,
    epoch: Option<u64>,
}

impl Dramsim3 {
    pub fn new(pair: Pair, device: &Device) -> Outcome<Dramsim3> {
        Dramsim3::metered(pair, device, None)
    }

    /// It counts the energy of the first `epoch` of the device's clock cycles.
    pub fn metered(pair: Pair, device: &Device, epoch: Option<u64>) -> Outcome<Dramsim3> {
        let folder = tempfile::tempdir()?;
        let ini = folder.path().join("device.ini");
        std::fs::write(&ini, pair.ini(device.interface.channels, epoch)?)?;
        let system = MemorySystem::new(ini, folder.path()).map_err(|error| format!("{error:?}"))?;
        Ok(Dramsim3 { system, device: device.clone(), now: 0, folder, epoch })
    }

    /// Waits until the epoch ends, and gives DRAMsim3's own count of its energy in all channels.
    pub fn energy_pj(mut self) -> Outcome<f64> {
        (self.now..self.epoch.ok_or("it is not metered")?.into()).for_each(|_| self.system.tick(|_, _| ()));
        // The list of epochs is left open, as more could follow.
        let open = std::fs::read_to_string(self.folder.path().join("dramsim3epoch.json"))?;
        let channels: Vec<serde_json::Value> =
            serde_json::from_str(&format!("{}]", open.trim_end().trim_end_matches(',')))?;
        let total: Option<f64> = channels.iter().map(|it| it["total_energy"].as_f64()).sum();
        // Its unit is V times mA times clock cycles.
        Ok(total.ok_or("no total energy")? * self.device.clock.0 as f64 / 1e3)
    }

    /// DRAMsim3's own clock period in picoseconds, and the bits of its burst.
    pub fn clock_and_burst(&self) -> [u64; 2] {
        [
            (self.system.tck() * 1e3).round() as u64,
            (self.system.bus_bits() * self.system.burst_length()) as u64,
        ]
    }
}

impl DeviceModel for Dramsim3 {
    fn reset(&mut self) {
        assert_eq!(self.now, 0, "DRAMsim3 cannot go back to time 0");
    }

    fn serve(&mut self, request: &Request) -> Served {
        (self.now..request.at).for_each(|_| self.system.tick(|_, _| ()));
        let (channels, is_write) = (self.device.interface.channels, request.strobe == Strobe::Write);
        let mut waiting = vec![VecDeque::new(); channels as usize];
        for &burst in request.bursts {
            waiting[(burst % channels) as usize].push_back(self.device.byte_address(burst) as u64);
        }
        let (mut unanswered, mut ticks) = (request.bursts.len(), 0);
        while unanswered > 0 {
            for queue in &mut waiting {
                while let Some(address) = queue.pop_front_if(|&mut it| self.system.can_add(it, is_write)) {
                    self.system.add(address, is_write);
                }
            }
            self.system.tick(|_, _| unanswered -= 1);
            ticks += 1;
        }
        self.now = request.at + u128::from(ticks);
        // DRAMsim3 answers as a tick begins, so the last tick is no part of the wait.
        Served { clocks: ticks.max(1) - 1, ..Served::default() }
    }
}

/// An engine may borrow it, so that its energy can be asked for afterwards.
impl DeviceModel for &mut Dramsim3 {
    fn reset(&mut self) {
        (**self).reset();
    }

    fn serve(&mut self, request: &Request) -> Served {
        (**self).serve(request)
    }
}
