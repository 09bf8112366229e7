using System.Numerics;
using Hil.Core.Responses;
using Hil.SimulatedDevices.Sources;

namespace Hil.SimulatedDevices.Physics;

/// <summary>A surface's output for a source of one watt, given the surface and its weights.</summary>
internal delegate Complex Illumination(SurfaceResponse surface, Complex[] weights);

/// <summary>How a generator's or a network analyser's tone reaches a surface.</summary>
/// <param name="Source">The antenna that sends it now; null while the switch is on an empty port.</param>
/// <param name="ReadingSeconds">How long one of a network analyser's readings takes.</param>
internal sealed record TonePath(SimulatedGenerator? Generator, Func<Illumination?> Source, double ReadingSeconds);
