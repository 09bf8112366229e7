using System.Numerics;
using Hil.Core.Scenarios;

namespace Hil.Core.Channels.Factories;

/// <summary>One ray of a cluster in the 3GPP indoor-factory channel.</summary>
/// <param name="Amplitude">At the UAV's centre at the start. The link's whole power is 1.</param>
/// <param name="AtAp">Unit vector from the AP toward where the ray comes from.</param>
/// <param name="AtUav">Unit vector along which the ray leaves the UAV.</param>
/// <param name="ExcessDelay">Seconds after the direct path.</param>
internal readonly record struct FactoryEcho(Complex Amplitude, Vector3D AtAp, Vector3D AtUav, double ExcessDelay);
