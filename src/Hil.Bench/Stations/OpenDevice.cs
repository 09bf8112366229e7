using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Drivers;

namespace Hil.Bench.Stations;

/// <summary>An open device, with its entry in the bench file and what a run records of it.</summary>
internal sealed record OpenDevice(DeviceSlot Slot, DeviceRecord Record, IDevice Device);
