using Hil.Core.Input;
using Hil.Core.Scenarios;

namespace Hil.Core.Channels.Factories;

/// <summary>The indoor-factory channel of 3GPP TR 38.901, with the APs above the clutter.</summary>
internal sealed record IndoorFactory : IChannelModel
{
    public LineOfSightMode LineOfSight { get; init; }

    public Clutter Clutter { get; init; }

    /// <summary>The mean over the links with line of sight. Default: the standard's.</summary>
    public double KFactorDb { get; init; } = 7;

    public string Description =>
        LineOfSight switch
        {
            LineOfSightMode.Always => "a 3GPP indoor factory with line of sight",
            LineOfSightMode.Never => $"a 3GPP indoor factory with {EnumWords.Of(Clutter)} clutter and no line of sight",
            _ => $"a 3GPP indoor factory with {EnumWords.Of(Clutter)} clutter",
        };

    /// <summary>Reads the keys of <c>[channel]</c> that describe a factory.</summary>
    public static IndoorFactory Read(TomlSection table)
    {
        var defaults = new IndoorFactory();
        return new IndoorFactory
        {
            LineOfSight = table["sight"]?.Choice<LineOfSightMode>() ?? defaults.LineOfSight,
            Clutter = table["clutter"]?.Choice<Clutter>() ?? defaults.Clutter,
            KFactorDb = ChannelReader.ReadKFactorDb(table) ?? defaults.KFactorDb,
        };
    }

    public IApChannel At(Scenario scenario, int ap) => new FactoryChannel(this, scenario, ap);

    /// <summary>
    /// The probability of a direct ray: exp(-d2D / k) for the horizontal distance d2D, with k from the clutter's size,
    /// density and height (table 7.4.2-1).
    /// </summary>
    public double LineOfSightProbability(Vector3D ap, Vector3D uav)
    {
        if (LineOfSight != LineOfSightMode.Drawn)
        {
            return LineOfSight == LineOfSightMode.Always ? 1 : 0;
        }

        // The share of the floor that the clutter covers, and its size and height in metres.
        var isSparse = Clutter == Clutter.Sparse;
        var density = isSparse ? 0.2 : 0.6;
        var size = isSparse ? 10.0 : 2.0;
        var height = isSparse ? 2.0 : 6.0;
        if (uav.Z >= height)
        {
            return 1;
        }

        // An AP within the clutter has it along the whole path.
        var pathOverClutteredPart = Math.Max(1, (ap.Z - uav.Z) / (height - uav.Z));
        var decayMetres = -size / Math.Log(1 - density) * pathOverClutteredPart;
        return Math.Exp(-double.Hypot(ap.X - uav.X, ap.Y - uav.Y) / decayMetres);
    }

    /// <summary>The mean path loss in dB, by the standard's table 7.4.1-1.</summary>
    public double PathLossDb(bool hasLineOfSight, double metres, double gigahertz)
    {
        var lgDistance = Math.Log10(metres);
        var lgFrequency = Math.Log10(gigahertz);
        var lineOfSightDb = 31.84 + (21.5 * lgDistance) + (19 * lgFrequency);
        var obstructedDb =
            Clutter == Clutter.Sparse
                ? 32.4 + (23 * lgDistance) + (20 * lgFrequency)
                : 33.63 + (21.9 * lgDistance) + (20 * lgFrequency);
        return hasLineOfSight ? lineOfSightDb : Math.Max(lineOfSightDb, obstructedDb);
    }
}
