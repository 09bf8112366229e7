using Hil.Core.Channels;
using Hil.SimulatedDevices.Sources;

namespace Hil.SimulatedDevices.Physics;

/// <summary>How a generator's or a network analyser's tone reaches a surface.</summary>
/// <param name="Wave">The wave that a tone of one watt makes now; null while the switch is on an empty port.</param>
internal sealed record TonePath(SimulatedGenerator? Generator, Func<Arrival?> Wave);
