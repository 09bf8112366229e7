namespace Hil.Drivers.Receivers;

/// <summary>A receiver whose driver serves several models, of which only some can follow a list.</summary>
internal interface IOptionalListReceiver : IListReceiver
{
    /// <summary>Why this model cannot; null if it can.</summary>
    string? WhyNoLists { get; }

    /// <summary>Logs a warning under the device's name, unless it has been given before.</summary>
    void WarnOnce(string warning);
}
