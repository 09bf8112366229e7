using System.Numerics;
using Hil.Core.Surfaces;

namespace Hil.Association.Estimation;

/// <summary>The channels that one AP measured in one capture, under one pattern.</summary>
/// <param name="Pattern">What the surface held.</param>
/// <param name="Channels">Each stream's effective channel for unit transmit power.</param>
/// <param name="Variance">The mean square error of each of those estimates; 0 when unknown.</param>
public sealed record ChannelReading(Pattern Pattern, IReadOnlyList<Complex> Channels, double Variance)
{
    /// <summary>Since the start of the flight.</summary>
    internal TimeSpan Time { get; init; }
}
