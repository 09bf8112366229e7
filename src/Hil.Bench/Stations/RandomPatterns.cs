using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Bench.Stations;

/// <summary>
/// Test patterns with a random half of the elements at the highest level allowed, and the others off.
/// </summary>
internal static class RandomPatterns
{
    /// <param name="purpose">Names the random stream, so that one purpose always gets the same patterns.</param>
    public static Pattern[] For(Station station, string purpose, int count)
    {
        var random = SeededRandom.Create(0, purpose);
        var highestLevel = station.Controller.Capabilities.HighestLevel;
        var elements = Enumerable.Range(0, station.Spec.Surface.ElementCount);
        Pattern NextPattern() => new([.. elements.Select(_ => (ushort)(random.Next(2) * highestLevel))]);
        return [.. Enumerable.Range(0, count).Select(_ => NextPattern())];
    }
}
