using System.Numerics;
using Hil.Core.Scenarios;

namespace Hil.Core.Channels.Files;

/// <summary>One row of a ray file.</summary>
/// <param name="Amplitude">What an isotropic antenna at the AP's centre receives at the start, for unit power.</param>
/// <param name="ToSource">Unit vector in the hall's frame.</param>
/// <param name="Doppler">In hertz.</param>
/// <param name="Delay">In seconds.</param>
internal readonly record struct FileRay(Complex Amplitude, Vector3D ToSource, double Doppler, double Delay);
