//! A pipelined SRAM: any burst is as quick as any other.

use super::{DeviceModel, Request, Served};

pub struct SramModel {
    burst_clocks: u64,
    latency: u64,
    /// Scratch space: each channel's bursts in one request.
    queued: Vec<u64>,
}

impl SramModel {
    pub fn new(channels: u64, burst_clocks: u64, latency: u64) -> SramModel {
        SramModel { burst_clocks, latency, queued: vec![0; channels as usize] }
    }
}

impl DeviceModel for SramModel {
    fn reset(&mut self) {}

    fn serve(&mut self, request: &Request) -> Served {
        let channels = self.queued.len() as u64;
        let longest = if channels == 1 {
            request.bursts.len() as u64
        } else {
            let channel = |burst: &u64| (burst % channels) as usize;
            request.bursts.iter().for_each(|burst| self.queued[channel(burst)] += 1);
            request
                .bursts
                .iter()
                .map(|burst| std::mem::take(&mut self.queued[channel(burst)]))
                .fold(0, u64::max)
        };
        let clocks = longest.checked_sub(1).map_or(0, |later| self.latency + later * self.burst_clocks);
        Served { clocks, ..Served::default() }
    }
}
