using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Core.Scenarios;

/// <summary>A hall: its APs, its UAVs and their flight.</summary>
public sealed record Scenario(IReadOnlyList<AccessPoint> AccessPoints, IReadOnlyList<Uav> Uavs)
{
    /// <summary>Decides everything that is drawn rather than listed.</summary>
    public int Seed { get; init; }

    /// <summary>The direct ray's power falls with the distance to this power.</summary>
    public double PathLossExponent { get; init; } = 2.2;

    /// <summary>The standard deviation of drawn shadowing.</summary>
    public double ShadowingDeviationDb { get; init; } = 4;

    /// <summary>What <see cref="Uavs"/> were drawn from; null when they were listed.</summary>
    public Fleet? Fleet { get; init; }

    /// <summary>How long the UAVs fly.</summary>
    public TimeSpan FlightDuration { get; init; } = TimeSpan.FromSeconds(4);

    /// <summary>How many association intervals the flight is cut into.</summary>
    public int Intervals { get; init; } = 8;

    /// <summary>The echoes, from the <c>[channel]</c> table; null for the paper's one ray.</summary>
    internal IChannelModel? Channel { get; init; }

    /// <summary>The paper's hall: 16 APs of 256 continuous elements, and 24 UAVs of 4 antennas.</summary>
    public static Scenario PaperHall(int seed = 0) =>
        ScenarioReader.Read(TomlDocument.Parse("", "the paper's hall")).Redraw(seed);

    /// <summary>The same hall with everything that is drawn, drawn again.</summary>
    public Scenario Redraw(int seed) => this with { Seed = seed, Uavs = Fleet?.Draw(seed) ?? Uavs };

    /// <summary>When an interval, counted from 0, begins in the flight.</summary>
    public TimeSpan StartOf(int interval) => FlightDuration * interval / Intervals;

    /// <summary>The geometry alone, without shadowing or echoes: all that a procedure knows beforehand.</summary>
    public Scenario WithoutShadowing() =>
        this with
        {
            Channel = null,
            ShadowingDeviationDb = 0,
            Uavs = [.. Uavs.Select(uav => uav with { ShadowingDb = null })],
        };

    /// <summary>The channel from every stream to one AP.</summary>
    /// <exception cref="InputException">The channel's file cannot be read, or is for another hall.</exception>
    internal IApChannel ChannelAt(int ap) => Channel?.At(this, ap) ?? new DirectPaths(this, ap);

    /// <summary>One UAV's shadowing toward each AP, listed or drawn.</summary>
    public IReadOnlyList<double> ShadowingDb(int uav)
    {
        if (Uavs[uav].ShadowingDb is { } listed)
        {
            return listed;
        }

        var random = SeededRandom.Create(Seed, "shadowing", uav);
        return [.. AccessPoints.Select(_ => ShadowingDeviationDb * random.NextGaussian())];
    }

    /// <summary>The same scenario with each surface changed. APs that shared a surface still do.</summary>
    internal Scenario WithSurfaces(Func<Surface, Surface> change)
    {
        var changed = AccessPoints.Select(ap => ap.Surface).Distinct().ToDictionary(surface => surface, change);
        return this with { AccessPoints = [.. AccessPoints.Select(ap => ap with { Surface = changed[ap.Surface] })] };
    }
}
