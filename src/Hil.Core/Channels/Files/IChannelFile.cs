namespace Hil.Core.Channels.Files;

/// <summary>A channel that another program computed for one hall. It is read when it is first needed.</summary>
internal interface IChannelFile : IChannelModel
{
    string Path { get; }
}
