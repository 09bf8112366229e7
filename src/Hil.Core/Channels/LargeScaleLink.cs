namespace Hil.Core.Channels;

/// <summary>The distance, the angle and the mean power gain between one AP and one UAV's centre.</summary>
/// <param name="Metres">The distance d.</param>
/// <param name="Cosine">cos(theta).</param>
/// <param name="Fading">beta: path loss and shadowing, as a power ratio.</param>
internal readonly record struct LargeScaleLink(double Metres, double Cosine, double Fading)
{
    /// <summary>The UAV is behind the surface, which then does not hear it directly.</summary>
    public bool IsBehind { get; init; }
}
